#pragma once

#include <vector>

#include "TimeSchur_Table.hpp"
#include "expressions/TimeSchur_Tape.hpp"

namespace TimeSchur::Expressions {

/// Nodes of a graph as a function of the time and the state, for one thread on the host.
class HostFunction {
 public:
  HostFunction(const Graph& graph, const std::vector<NodeId>& results, int variables,
               std::vector<Table> inputs = {});

  /// `results` may be `u`, which may be null if there are no variables.
  void operator()(double t, const double* u, double* results) const;
  /// For one result.
  double operator()(double t, const double* u) const;

  const Tape& tape() const { return tape_; }
  /// The tape's input registers at this point, until the next call.
  const double* load(double t, const double* u) const;

 private:
  Tape tape_;
  int variables_;
  std::vector<Table> inputs_;
  mutable std::vector<double> registers_;
};

}  // namespace TimeSchur::Expressions

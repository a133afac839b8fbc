#pragma once

#include <map>
#include <memory>

#include "expressions/TimeSchur_Modes.hpp"
#include "problems/TimeSchur_Formulas.hpp"
#include "sweeps/TimeSchur_Conditions.hpp"

namespace TimeSchur::Driver {

/// The conditions of typed-in equations. Each function is compiled when it is first used.
class TypedConditions : public Details::Conditions {
 public:
  using NodeId = Expressions::NodeId;

  /// Of M u' = `slopes`, with `mass` as SystemNodes has it. `names` are those of u.
  TypedConditions(std::shared_ptr<Formulas> formulas, const std::vector<NodeId>& slopes,
                  const std::vector<NodeId>& mass, std::vector<std::string> names);

  const Expressions::Modes& frozen() const { return modes_; }

  /// Any variables of the formulas after u.
  void setParameters(Values p) { p_ = std::move(p); }

  Details::ConditionCounts counts() const override { return modes_.counts; }
  Values modesAt(double t, const double* u) const override;
  void margins(double t, const double* u, const Values& modes, double* values) const override;
  void linearize(double t, const double* u, const Values& modes, double* f,
                 double* jacobian) const override;
  Values rates(double t, const double* u, const Values& modes) const override;
  bool isJump(int k) const override {
    return modes_.surfaces[k].kind != Expressions::Surface::Kind::Kink;
  }
  Switching switching(int k, double t, const double* u, const Values& modes) const override;
  std::string nameOf(int k) const override;
  std::shared_ptr<Details::SparseFunction> sparse() const override;

 private:
  /// Numbers from 0 on are the switching functions.
  enum Function { OfModes = -1, OfMargins = -2, OfSlopes = -3, OfJacobian = -4, OfRates = -5 };

  /// `nodes()` gives those of `function`.
  template <class Nodes>
  void evaluate(int function, const Nodes& nodes, double t, const double* u, const Values& modes,
                double* results) const;
  int size() const { return static_cast<int>(slopes_.size()); }
  int inputs() const { return static_cast<int>(formulas_->inputs().names().size()); }

  std::shared_ptr<Formulas> formulas_;
  std::vector<NodeId> slopes_;
  std::vector<std::string> names_;
  Expressions::Modes modes_;
  Values p_;
  mutable std::map<int, Expressions::HostFunction> functions_;
  mutable std::map<int, std::vector<int>> columns_;  // of the gradient of each switching function
  mutable Values variables_;
};

}  // namespace TimeSchur::Driver

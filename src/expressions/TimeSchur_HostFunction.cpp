#include "expressions/TimeSchur_HostFunction.hpp"

#include <algorithm>
#include <utility>

#include "expressions/TimeSchur_Interpreter.hpp"

namespace TimeSchur::Expressions {

HostFunction::HostFunction(const Graph& graph, const std::vector<NodeId>& results, int variables,
                           std::vector<Table> inputs)
    : tape_(compile(graph, results, variables, static_cast<int>(inputs.size()))),
      variables_(variables),
      inputs_(std::move(inputs)),
      registers_(tape_.registers) {}

const double* HostFunction::load(double t, const double* u) const {
  registers_[0] = t;
  std::copy_n(u, variables_, registers_.data() + 1);
  for (const int k : tape_.usedInputs) registers_[1 + variables_ + k] = inputs_[k](t);
  return registers_.data();
}

void HostFunction::operator()(double t, const double* u, double* results) const {
  load(t, u);
  const Instruction* first = tape_.instructions.data();
  execute(first, first + tape_.instructions.size(), registers_.data());
  for (const int output : tape_.outputs) *results++ = registers_[output];
}

double HostFunction::operator()(double t, const double* u) const {
  double result = 0;
  (*this)(t, u, &result);
  return result;
}

}  // namespace TimeSchur::Expressions

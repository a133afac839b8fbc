#include "steps/TimeSchur_StepLinearization.hpp"

#include <functional>

#include "steps/TimeSchur_StepStart.hpp"

namespace TimeSchur::Details {

bool StageLinearization::take(const StepRule& rule, const Clocks& clocks, double* state,
                              const double* end) {
  rule_ = rule;
  if (stepStart) stepStart->begin(clocks, state);
  const Index entries = Index{size()} * lanes();
  start_.assign(state, state + entries);
  bool isSolved = true;
  const auto stage = [&](int i, double* z, double* increments) {
    isSolved = isSolved && solveStages(i, clocks, z, start_.data(), end, increments);
  };
  rule.advance(state, entries, 1, std::cref(stage), work_);
  return isSolved;
}

void StageLinearization::forward(double* tangents, int columns, const ParameterMoves& moves) {
  const auto stage = [&](int i, double* z, double* increments) {
    tangentOfStages(i, columns, z, moves, increments);
  };
  rule_->advance(tangents, Index{columns} * size() * lanes(), 1, std::cref(stage), work_);
}

void StageLinearization::backward(double* adjoints, int columns, double* gradients) {
  const auto stage = [&](int i, double* z, double* increments) {
    adjointOfStages(i, columns, z, increments, gradients);
  };
  rule_->advanceTransposed(adjoints, Index{columns} * size() * lanes(), std::cref(stage));
}

}  // namespace TimeSchur::Details

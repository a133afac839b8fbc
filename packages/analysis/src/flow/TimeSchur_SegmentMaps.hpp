#pragma once

#include "flow/TimeSchur_SensitivityContext.hpp"

namespace TimeSchur::Details {

/// A few consecutive steps with one rule, or one shorter step to a time between two points.
struct Segment {
  Index first;
  Index steps;
  StepRule rule;
  std::optional<Clock<double>> shorter = std::nullopt;

  // What condense() finds. The state at its end has w entries, with those of the history.
  std::vector<double> map = {};  ///< d(end)/d(start, p): w + parameters columns of w entries.
  std::vector<double> end = {};  ///< Of a shorter step.
};

/// The states of a solve: before the resets of their point, or after them.
using StateOf = std::function<const double*(Index point, bool isAfterResets)>;

/// Condenses each segment into the derivative of its end, with one segment in each lane of `step`.
/// By the adjoint that takes a column for each unknown, and forward one for each parameter too.
/// With neither, it only takes the shorter steps.
enum class Condensation { None, Forward, Adjoint };
void condense(const SensitivityContext& context, StepLinearization& step, Condensation way,
              const StateOf& stateOf, std::vector<Segment>& segments);

}  // namespace TimeSchur::Details

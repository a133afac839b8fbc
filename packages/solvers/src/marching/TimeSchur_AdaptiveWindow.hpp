#pragma once

#include <optional>
#include <vector>

#include "TimeSchur_Result.hpp"
#include "marching/TimeSchur_AcceptedSteps.hpp"
#include "planning/TimeSchur_WindowPlan.hpp"

namespace TimeSchur::Details {

struct AdaptiveAttempt {
  std::optional<AcceptedSteps> accepted;  ///< Of the leading subdomains that were solved, if any.
  bool isComplete = false;
  int iterations = 0;
  std::vector<Iterate> history;
};

/// Lets NOX iterate on the cuts of `plan`, whose first subdomain sets out from `front` with
/// `checkpoint`. Collective.
AdaptiveAttempt solveAdaptiveWindow(const Context& context, const Front& front,
                                    const Checkpoint& checkpoint, const WindowPlan& plan,
                                    const Path& guess);

}  // namespace TimeSchur::Details

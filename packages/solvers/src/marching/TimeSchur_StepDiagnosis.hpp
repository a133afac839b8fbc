#pragma once

// Tells the user what keeps error control from the final time. All is collective, and each text is
// a clause for March::fail().

#include <string>

#include "marching/TimeSchur_AcceptedSteps.hpp"

namespace TimeSchur::Details {

std::string whyStuck(const Context& context, const AdaptiveSegment& segment);
std::string whyTooManySteps(const Context& context, const Checkpoint& checkpoint,
                            const Front& front);
/// A sentence for March::warn(), about StepTally::regrown.
std::string regrowthWarning(const Context& context, const StepTally& tally);

/// Ends a solve whose mean step h gives (final time - t) / h > "Maximum Number of Time Steps", if a
/// jump or Newton's method keeps h small. The steps of a smooth solution may yet grow.
class SmallStepMonitor {
 public:
  explicit SmallStepMonitor(double start) : from_(start) {}

  /// Takes in the steps that have led to `front`. Empty unless the solve is to end.
  std::string reasonToStop(const Context& context, const StepTally& tally,
                           const Checkpoint& checkpoint, const Front& front);

 private:
  double from_;
  double steps_ = 0;
  double attempts_ = 0;
  double attemptsToJudge_ = 4000;
};

}  // namespace TimeSchur::Details

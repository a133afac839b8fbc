#include "accuracy/TimeSchur_Predictor.hpp"

#include "accuracy/TimeSchur_AdaptiveSweep.hpp"

namespace TimeSchur::Details {
namespace {

constexpr double relativeError = 2e-4;

}  // namespace

void predictByLargeSteps(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
                         Path& path) {
  const double t = path.times().back();
  AdaptiveSweep sweep(integrator, {relativeError, HUGE_VAL, true, 0.0}, HUGE_VAL);
  const Checkpoint checkpoint{{t, endTime, {(endTime - t) / 128}}, MethodChoice(Method::Predictor)};
  const AdaptiveSegment segment(checkpoint, t, endTime, path.state(path.steps()), path.size(),
                                true);
  Work work;
  // Shorter steps would cost more than the solve that they are to speed up.
  const Index atOnce = grid.isUniform() ? budget : 1;
  for (Index tried = 0; tried < budget && !segment.hasReachedEnd() && !segment.isStuck();
       tried += atOnce)
    work += sweep.runAlone(segment, 2 * atOnce,
                           2 * grid.stepSize(grid.pointAtOrBefore(segment.time())));
  integrator.ledger()->addReplicated({work});
  for (Index k = 0; k < segment.steps(); ++k)
    path.append(segment.point(k)[0], segment.point(k) + 1);
}

Path predictWithoutGrid(Integrator& integrator, const Settings& settings, double t,
                        const double* state, Index budget) {
  // A component that the user wants resolved while it is tiny may well steer the others.
  const ErrorTolerances& given = *settings.errorControl;
  AdaptiveSweep sweep(
      integrator,
      {relativeError, 1e3 * given.absolute, true, given.lowersAbsolute ? 0 : given.absolute},
      settings.longestStep);
  Checkpoint checkpoint = sweep.firstCheckpoint(t, state, settings.finalTime());
  checkpoint.choice = MethodChoice(Method::Predictor);
  const AdaptiveSegment segment(checkpoint, t, settings.finalTime(), state,
                                integrator.traits().size, true);
  integrator.ledger()->addReplicated({sweep.runAlone(segment, budget)});
  segment.agree(integrator.comm());
  return segment.path();
}

}  // namespace TimeSchur::Details

#include "nonlinear/TimeSchur_AdaptiveMaps.hpp"

#include <algorithm>
#include <utility>

#include "accuracy/TimeSchur_DifferenceTangents.hpp"
#include "adaptive/TimeSchur_SegmentKernels.hpp"
#include "schur/TimeSchur_AssembledSystem.hpp"
#include "schur/TimeSchur_IdentitySystem.hpp"

namespace TimeSchur::Details {
namespace {

/// The times after each of `steps` steps that are spread like those of `segment`, or evenly.
void appendResampled(const AdaptiveSegment& segment, Index steps, bool isEven,
                     std::vector<double>& times) {
  const Index own = segment.hasReachedEnd() && !isEven ? segment.steps() : 1;
  const auto timeOf = [&](Index point) {
    return point == 0     ? segment.begin()
           : point >= own ? segment.end()
                          : segment.point(point - 1)[0];
  };
  for (Index k = 1; k <= steps; ++k) {
    const Index point = k * own / steps;
    const double fraction = static_cast<double>(k * own % steps) / static_cast<double>(steps);
    times.push_back(timeOf(point) + fraction * (timeOf(point + 1) - timeOf(point)));
  }
}

}  // namespace

AdaptiveMaps::AdaptiveMaps(Integrator& integrator, const Settings& settings, const Window& window,
                           const std::vector<Checkpoint>& controls, Forgetting forgetting,
                           Index mostSteps, bool keepsPoints)
    : integrator_(integrator),
      level_(window.steps.at(1)),
      sweep_(integrator, *settings.errorControl, settings.longestStep, level_.lastPoint()),
      forgetting_(std::move(forgetting)),
      mostSteps_(mostSteps),
      isAssembled_(integrator.model().maps(integrator, window, 1, {})->isAssembled()),
      segments_(level_.localElements(), integrator.traits().size,
                keepsPoints || !(forgetting_.isComplete() || takesDifferences()),
                legsFor(level_.localElements(), integrator.traits().size, mostSteps, level_.comm(),
                        level_.device()),
                level_.device()) {
  const Device& device = level_.device();
  std::vector<double> cuts;
  for (Index k = 0; segments_.count() > 0 && k <= segments_.count(); ++k)
    cuts.push_back(window.grid.time(firstSubdomain() + k));
  const Array ownCuts = uploaded(cuts.data(), static_cast<Index>(cuts.size()), device);
  const auto choices = static_cast<Index>(controls.size());
  const ArrayOf<Checkpoint> checkpoints = uploaded(controls.data(), choices, device);
  device.forEach(segments_.count(),
                 StartSegments{segments_.flat(), ownCuts.data(), checkpoints.data(), choices});
}

// On the host a segment may also have points, events and ranks in space.
void AdaptiveMaps::restartFrom(const PointValues& x) {
  const double* starts = x.at(level_.firstEnd() - 1);
  if (!x.device().isHost())
    return x.device().forEach(segments_.count(), RestartSegments{segments_.flat(), starts});
  for (Index s = 0; s < segments_.count(); ++s) {
    const double* start = starts + s * x.width();
    double flags[] = {segments_.flat().hasSetOutFrom(s, start) ? 0.0 : 1.0,
                      allFinite(start, x.width()) ? 0.0 : 1.0};
    level_.comm().maxInSpace(flags, 2);
    if (flags[0] > 0) segments_[s].restart(start, flags[1] > 0);
  }
}

/// As JudgeSegments, whose result it gives in the numbers of the whole window.
Index AdaptiveMaps::judge(const PointValues& ends) const {
  const Device& device = ends.device();
  const StepTolerances tolerances = sweep_.scale().tolerances();
  const Array absolute = uploaded(tolerances.absolute, ends.width(), device);
  const JudgeSegments kernel{segments_.flat(),
                             ends.at(level_.firstEnd()),
                             {tolerances.relative, absolute.data()},
                             level_.lastPoint()};
  JudgeSegments::Result result;
  if (!device.isHost()) result = device.reduce(segments_.count(), kernel);
  for (Index s = 0; device.isHost() && s < segments_.count(); ++s) {
    const AdaptiveSegment segment = segments_[s];
    kernel.judge(s, result,
                 segment.hasReachedEnd() && sweep_.fits(segment, kernel.ends + s * ends.width()));
  }
  return result.solved <= segments_.count() ? firstSubdomain() + result.solved : level_.lastPoint();
}

MapValues AdaptiveMaps::evaluate(const PointValues& x, Tangent tangent) {
  level_.importGhost(x);
  restartFrom(x);
  integrator_.ledger()->addSharedTotal(sweep_.run(segments_, mostSteps_));

  const PointValues ends = x.copy();
  solved_ = level_.comm().min(judge(ends));
  // Nothing starts from the last cut.
  if (solved_ == level_.lastPoint()) return {x.copy(), std::make_shared<IdentitySystem>()};
  return {ends, jacobianAt(x, tangent)};
}

// Phi = 0 if a perturbation decays completely. If a part stays, Phi is the probe's map to that part
// for two iterations: one fixes the decaying components, the next the others. After that it is the
// true tangent.
std::shared_ptr<const LinearSystem> AdaptiveMaps::jacobianAt(const PointValues& x,
                                                             Tangent tangent) {
  if (forgetting_.isComplete()) return std::make_shared<IdentitySystem>();
  if (forgetting_.settles() && ++evaluations_ <= 2) {
    const PointValues blocks = level_.makeValues(x.width() * x.width());
    blocks.fill(forgetting_.kept);
    return std::make_shared<AssembledSystem>(level_, blocks, x.width());
  }
  if (std::exchange(hasTangents_, true) && tangent == Tangent::None) return nullptr;
  return takesDifferences() ? byDifferences() : onFrozenGrid(x);
}

// Tangents on a frozen grid would miss the switches and resets. A field takes them all the same,
// since it has too many unknowns for finite differences.
bool AdaptiveMaps::takesDifferences() const {
  return isAssembled_ && (integrator_.jumpsWithState() || integrator_.schedule().hasSwitches());
}

std::shared_ptr<const LinearSystem> AdaptiveMaps::byDifferences() {
  const int size = integrator_.traits().size;
  const std::vector<double> tangents = tangentsByDifferences(integrator_, sweep_, segments_, true);
  const PointValues blocks = level_.makeValues(size * size);
  std::copy(tangents.begin(), tangents.end(), blocks.at(level_.firstEnd()));
  return std::make_shared<AssembledSystem>(level_, blocks, size);
}

// With its grid frozen a subdomain's map is smooth. All get as many steps as the longest has, which
// makes this a window on a given grid.
std::shared_ptr<const LinearSystem> AdaptiveMaps::onFrozenGrid(const PointValues& x) {
  const Communicator& comm = level_.comm();
  double most[] = {1, 0};  // steps, and whether any was the stepper's
  for (Index s = 0; s < segments_.count(); ++s) {
    if (!segments_[s].hasReachedEnd()) continue;
    const StepTally tally = segments_[s].tally();
    most[0] = std::max(most[0], static_cast<double>(tally.steps));
    if (tally.stepsBy[static_cast<int>(Method::Stepper)] > 0) most[1] = 1;
  }
  comm.maxInTime(most, 2);
  const auto steps = static_cast<Index>(most[0]);
  std::vector<double> times;
  if (comm.rank() == 0) times.push_back(segments_[0].begin());
  // Equal steps for a linear field: its tangent does not depend on its load, and each step size
  // costs a factorization.
  const bool isEven = !isAssembled_ && integrator_.traits().isLinear;
  for (Index s = 0; s < segments_.count(); ++s) appendResampled(segments_[s], steps, isEven, times);

  const auto hierarchy = std::make_shared<Hierarchy>(steps * level_.lastPoint(),
                                                     std::vector<Index>{steps}, comm.size());
  const bool isNonStiff = most[1] == 0 && integrator_.model().errorModel()->switchesMethod();
  const Window frozen{
      TimeGrid::byPoints(comm.joinInTime(times.data(), static_cast<int>(times.size()))),
      0,
      {comm, hierarchy, 0},
      isNonStiff ? Method::NonStiff : Method::Stepper};
  return integrator_.model()
      .maps(integrator_, frozen, 1, {})
      ->evaluate(x, Tangent::Newton)
      .jacobian;
}

}  // namespace TimeSchur::Details

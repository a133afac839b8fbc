#include "nonlinear/TimeSchur_AdaptiveMaps.hpp"

#include <algorithm>
#include <utility>

#include "accuracy/TimeSchur_DifferenceTangents.hpp"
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
                           const std::function<Checkpoint(double t)>& checkpointAt,
                           Forgetting forgetting, Index mostSteps, bool keepsPoints)
    : integrator_(integrator),
      level_(window.steps.at(1)),
      sweep_(integrator, *settings.errorControl, settings.longestStep, level_.lastPoint()),
      forgetting_(std::move(forgetting)),
      mostSteps_(mostSteps),
      isAssembled_(integrator.model().maps(integrator, window, 1, {})->isAssembled()) {
  const int size = integrator.traits().size;
  const std::vector<double> unset(size, notANumber);
  for (Index s = firstSubdomain(); s < firstSubdomain() + level_.localElements(); ++s) {
    const double from = window.grid.time(s);
    segments_.emplace_back(checkpointAt(from), from, window.grid.time(s + 1), unset.data(), size,
                           keepsPoints || !(forgetting_.isComplete() || takesDifferences()));
  }
}

void AdaptiveMaps::sweepFrom(const PointValues& x) {
  std::vector<AdaptiveSegment*> moved;
  for (Index s = 0; s < level_.localElements(); ++s) {
    const double* start = x.at(level_.firstEnd() - 1 + s);
    const bool isSame = std::equal(start, start + x.width(), segments_[s].stateAt(0)) &&
                        segments_[s].checkpoints().size() > 1;
    double flags[] = {isSame ? 0.0 : 1.0, allFinite(start, x.width()) ? 0.0 : 1.0};
    level_.comm().maxInSpace(flags, 2);
    if (flags[0] > 0) segments_[s].restart(start);
    if (flags[0] > 0 && flags[1] == 0) moved.push_back(&segments_[s]);
  }
  integrator_.ledger()->addShared(sweep_.run(moved, mostSteps_));
}

MapValues AdaptiveMaps::evaluate(const PointValues& x, Tangent tangent) {
  level_.importGhost(x);
  sweepFrom(x);
  const PointValues ends = x.copy();
  Index solved = level_.lastPoint();
  for (Index s = 0; s < level_.localElements(); ++s) {
    const AdaptiveSegment& segment = segments_[s];
    double* end = ends.at(level_.firstEnd() + s);
    if (!segment.hasReachedEnd()) {
      std::fill_n(end, x.width(), notANumber);
      solved = std::min(solved, firstSubdomain() + s);
    } else if (!sweep_.fits(segment, segment.end(), segment.state(), end)) {
      std::copy_n(segment.state(), x.width(), end);
      solved = std::min(solved, firstSubdomain() + s + 1);
    }
  }
  solved_ = level_.comm().min(solved);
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
    for (Index k = 0; k < blocks.points(); ++k)
      std::copy(forgetting_.kept.begin(), forgetting_.kept.end(), blocks.at(k));
    return std::make_shared<AssembledSystem>(level_, blocks, x.width());
  }
  if (std::exchange(hasTangents_, true) && tangent == Tangent::None) return nullptr;
  return takesDifferences() ? byDifferences() : onFrozenGrid(x);
}

// Tangents on a frozen grid would miss the switches and resets. A field takes them all the same,
// since it has too many unknowns for finite differences.
bool AdaptiveMaps::takesDifferences() const {
  return isAssembled_ &&
         (integrator_.schedule().resetsState() || integrator_.schedule().hasSwitches());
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
  for (const AdaptiveSegment& segment : segments_) {
    if (!segment.hasReachedEnd()) continue;
    most[0] = std::max(most[0], static_cast<double>(segment.steps()));
    for (const Checkpoint& checkpoint : segment.checkpoints()) {
      if (checkpoint.lane.steps > 0 && checkpoint.took == Method::Stepper) most[1] = 1;
    }
  }
  comm.maxInTime(most, 2);
  const auto steps = static_cast<Index>(most[0]);
  std::vector<double> times;
  if (comm.rank() == 0) times.push_back(segments_.front().begin());
  // Equal steps for a linear field: its tangent does not depend on its load, and each step size
  // costs a factorization.
  const bool isEven = !isAssembled_ && integrator_.traits().isLinear;
  for (const AdaptiveSegment& segment : segments_) appendResampled(segment, steps, isEven, times);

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

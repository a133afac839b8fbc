#include "marching/TimeSchur_EventsOnGrid.hpp"

#include <algorithm>

#include "events/TimeSchur_EventHandler.hpp"
#include "marching/TimeSchur_AcceptedSteps.hpp"

namespace TimeSchur::Details {
namespace {

constexpr int stepsAtOnce = 16;
constexpr Index stepsPerWindow = 1 << 14;

/// A few steps to the next points of the grid, as far as an event that is due. A point within
/// round-off of one gives way to it.
BurstResult stepOn(const Context& context, const AdaptiveSegment& segment,
                   std::vector<double>& state, std::vector<double>& points, Work& work) {
  const TimeGrid& grid = context.settings.grid;
  Checkpoint reached = segment.last().forSpan(segment.time(), segment.end());
  Lane& lane = reached.lane;
  const double end = std::min(lane.end, context.integrator.schedule().nextTime(lane.t));
  const double roundOff = Switches::margin(magnitude(grid.time(0)) + magnitude(lane.t));
  state.assign(segment.state(), segment.state() + state.size());
  points.clear();
  for (Index point = std::min(grid.pointAtOrBefore(lane.t + roundOff) + 1, grid.steps());
       lane.steps < stepsAtOnce && lane.t < end; ++point) {
    const double to = grid.time(point) < end - roundOff ? grid.time(point) : end;
    lane.control.stepSize = to - lane.t;
    lane.isStuck = !context.integrator.step(Method::Stepper, lane.t, to, state.data(), work);
    if (lane.isStuck) break;
    lane.t = to;
    lane.attempts = ++lane.steps;
    points.push_back(to);
    points.insert(points.end(), state.begin(), state.end());
  }
  return {reached, state.data(), points.data()};
}

}  // namespace

void stepPastEvents(March& march, Checkpoint& checkpoint) {
  const Context& context = march.context();
  const Schedule& schedule = context.integrator.schedule();
  const double end = context.settings.finalTime();
  const int size = context.integrator.traits().size;
  EventHandler events(context.integrator);
  std::vector<double> state(size), points;
  const AdaptiveSegment segment(checkpoint, march.front().time, end, march.front().state.data(),
                                size, context.storesPoints);
  Work work;
  while (!segment.hasReachedEnd() && !segment.isStuck() &&
         segment.steps() < std::min(stepsPerWindow, march.largestWindow(Strategy::Sequential))) {
    segment.append(schedule.nextTime(segment.time()) == segment.time()
                       ? events.fireDue(segment.last(), segment.state(), end, work)
                       : events.watch(stepOn(context, segment, state, points, work), segment.time(),
                                      segment.state(), end, work));
  }
  context.integrator.ledger()->addReplicated({work});
  if (march.modelThrew()) return;
  segment.agree(context.comm);
  checkpoint = segment.last();
  march.noteHalt(checkpoint);
  if (segment.isStuck() && checkpoint.halt == Halt::None) {
    const std::string notFinite = context.integrator.model().whatIsNotFinite(
        segment.time(), checkpoint.lane.control.stepSize, segment.state());
    march.fail("the next step fails: " +
               (notFinite.empty() ? "the solution may blow up there, or the step may be too large"
                                  : notFinite));
  }
  march.accept(collectReplicated(context, march.front(), segment).progress);
}

}  // namespace TimeSchur::Details

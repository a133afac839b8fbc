#include "marching/TimeSchur_AcceptedSteps.hpp"

#include <algorithm>
#include <numeric>

namespace TimeSchur::Details {
namespace {

using Segments = std::vector<const AdaptiveSegment*>;

StepTally tallyOf(const Segments& segments) {
  StepTally tally;
  for (const AdaptiveSegment* segment : segments) {
    for (const Checkpoint& checkpoint : segment->checkpoints()) {
      tally.steps += checkpoint.lane.steps;
      tally.attempts += checkpoint.lane.attempts;
      for (std::size_t k = 0; k < tally.stepsBy.size(); ++k)
        tally.stepsBy[k] += checkpoint.took == controlledMethods[k] ? checkpoint.lane.steps : 0;
      if (tally.regrown < 0 && checkpoint.regrown >= 0) {
        tally.regrown = checkpoint.regrown;
        tally.regrownAt = checkpoint.lane.t;
      }
      tally.largestError = std::max(tally.largestError, checkpoint.lane.largestError);
    }
  }
  return tally;
}

StepTally sumOverRanks(const StepTally& local, const Communicator& comm) {
  std::vector<double> sums{local.steps, local.attempts};
  sums.insert(sums.end(), local.stepsBy.begin(), local.stepsBy.end());
  comm.sumInTime(sums.data(), static_cast<int>(sums.size()));
  double maxima[] = {local.largestError, -local.regrownAt};
  comm.maxInTime(maxima, 2);
  StepTally tally{sums[0], sums[1], maxima[0], {}, -1, -maxima[1]};
  std::copy(sums.begin() + 2, sums.end(), tally.stepsBy.begin());
  if (tally.regrownAt < HUGE_VAL)
    tally.regrown =
        static_cast<int>(comm.max(local.regrownAt == tally.regrownAt ? local.regrown : -1));
  return tally;
}

/// All firings go with the points, if those are stored.
EventLog logOf(const Segments& segments, const Context& context) {
  EventLog log{std::vector<Index>(context.integrator.schedule().events().size(), 0), {}};
  for (const AdaptiveSegment* segment : segments) {
    for (const Firing& firing : segment->firings()) {
      if (++log.counts[firing.event] <= Index{EventLog::mostTimes} || context.storesPoints)
        log.first.push_back(firing);
    }
  }
  return log;
}

EventLog joinOverRanks(const EventLog& local, const Communicator& comm) {
  if (local.counts.empty()) return {};
  std::vector<double> counts(local.counts.begin(), local.counts.end()), firings;
  comm.sumInTime(counts.data(), static_cast<int>(counts.size()));
  for (const Firing& firing : local.first)
    firings.insert(firings.end(), {firing.time, static_cast<double>(firing.event)});
  firings = comm.joinInTime(firings.data(), static_cast<int>(firings.size()));
  EventLog log{{counts.begin(), counts.end()}, {}};
  for (std::size_t k = 0; k < firings.size(); k += 2)
    log.first.push_back({firings[k], static_cast<int>(firings[k + 1])});
  return log;
}

/// The points of some segments, whose first step has the number `firstStep`.
struct Points {
  Points(const Segments& segments, Index firstStep, Index steps, const Front& front, bool hasFront)
      : states(steps + 1, static_cast<int>(front.state.size())) {
    std::copy(front.state.begin(), front.state.end(), states.at(0));
    times.reserve(steps + 1);
    if (hasFront) times.push_back(front.time);
    Index point = 0;
    Index step = firstStep;
    for (const AdaptiveSegment* segment : segments) {
      for (Index k = 0; k < segment->steps(); ++k) {
        times.push_back(segment->point(k)[0]);
        std::copy_n(segment->point(k) + 1, states.width(), states.at(++point));
      }
      for (const Checkpoint& checkpoint : segment->checkpoints()) {
        const auto method = static_cast<double>(checkpoint.took);
        if (checkpoint.lane.steps > 0 && (changes.empty() || changes.back() != method))
          changes.insert(changes.end(), {static_cast<double>(step), method});
        step += checkpoint.lane.steps;
      }
    }
  }

  PointValues states;  // after the front's
  std::vector<double> times;
  std::vector<double> changes;  // of the method: its first step and its number
};

void setGrid(const std::vector<double>& times, const std::vector<double>& changes, Index firstPoint,
             Progress& progress) {
  progress.grid = TimeGrid::byPoints(times, firstPoint);
  for (std::size_t k = 0; k < changes.size(); k += 2)
    progress.methods.push_back(
        {static_cast<Index>(changes[k]), static_cast<Method>(changes[k + 1])});
}

}  // namespace

AcceptedSteps collectReplicated(const Context& context, const Front& front,
                                const AdaptiveSegment& segment) {
  const int size = context.integrator.traits().size;
  const Index steps = segment.steps();
  AcceptedSteps accepted{
      {{},
       {front.point + steps, segment.time(), {segment.state(), segment.state() + size}},
       {steps},
       true,
       {},
       {}},
      tallyOf({&segment}),
      segment.last()};
  accepted.progress.events = logOf({&segment}, context);
  if (!context.storesPoints) return accepted;
  const Points points({&segment}, front.point, steps, front, true);
  setGrid(points.times, points.changes, front.point, accepted.progress);
  const Index skipped = front.point == 0 ? 0 : 1;
  accepted.progress.points = shareOf(context.comm, points.states.at(skipped), front.point + skipped,
                                     steps + 1 - skipped, size);
  return accepted;
}

AcceptedSteps collectShared(const Context& context, const Front& front, const Segments& own,
                            Index subdomains, int lastRank) {
  const Communicator& comm = context.comm;
  const int size = context.integrator.traits().size;
  const StepTally local = tallyOf(own);
  const StepTally tally = sumOverRanks(local, comm);
  std::vector<double> maxima(size, 0.0);
  for (const AdaptiveSegment* segment : own) {
    for (std::size_t k = 0; k < segment->checkpoints().size(); ++k) {
      for (int i = 0; i < size; ++i)
        maxima[i] = std::max(maxima[i], magnitude(segment->stateAt(k)[i]));
    }
  }
  comm.maxInTime(maxima.data(), size);
  context.integrator.noteMagnitudes(maxima.data());

  std::vector<Checkpoint> checkpoint(1);
  std::vector<double> state(size);
  if (comm.rank() == lastRank) {
    checkpoint[0] = own.back()->last();
    std::copy_n(own.back()->state(), size, state.data());
  }
  comm.broadcast(checkpoint, lastRank);
  comm.broadcast(state.data(), size, lastRank);
  const auto steps = static_cast<Index>(tally.steps);
  AcceptedSteps accepted{
      {{}, {front.point + steps, checkpoint[0].lane.t, state}, {steps, subdomains}, false, {}, {}},
      tally,
      checkpoint[0]};
  accepted.progress.events = joinOverRanks(logOf(own, context), comm);
  if (!context.storesPoints) return accepted;

  const std::vector<double> counts = comm.joinInTime(&local.steps, 1);
  const Index first = front.point + static_cast<Index>(std::accumulate(
                                        counts.begin(), counts.begin() + comm.rank(), 0.0));
  const Points points(own, first, static_cast<Index>(local.steps), front, comm.rank() == 0);
  const auto joined = [&](const std::vector<double>& values) {
    return comm.joinInTime(values.data(), static_cast<int>(values.size()));
  };
  const std::vector<double> times = joined(points.times);
  setGrid(times, joined(points.changes), front.point, accepted.progress);
  const Index skipped = first == 0 && comm.rank() == 0 ? 0 : 1;
  accepted.progress.points = {
      {first + skipped, first + points.states.points()}, points.states.at(skipped), points.states};
  return accepted;
}

}  // namespace TimeSchur::Details

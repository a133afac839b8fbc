#include "marching/TimeSchur_AcceptedSteps.hpp"

#include <algorithm>
#include <numeric>

#include "adaptive/TimeSchur_SegmentKernels.hpp"

namespace TimeSchur::Details {
namespace {

StepTally joinOverRanks(const StepTally& local, const Communicator& comm) {
  StepTally tally;
  for (const StepTally& own : comm.gatherInTime(local)) tally.join(own);
  return tally;
}

/// The largest size of each component in the first `count` segments.
void noteMagnitudes(const Context& context, const SegmentSet& segments, Index count) {
  const Device& device = segments.device();
  const int size = segments.flat().size();
  // One thread takes a component, so on a GPU a sample must do.
  const Index stride = device.isHost() ? 1 : 1 + count / 64;
  const Array found = allocate("magnitudes", size, device);
  device.forEach(size, LargestOfSegments{segments.flat(), count, stride, found.data()});
  const Array sizes = found.on(host());
  context.comm.maxInTime(sizes.data(), size);
  context.integrator.noteMagnitudes(sizes.data());
}

/// All firings go with the points, if those are stored.
EventLog logOf(const SegmentSet& segments, Index count, const Context& context) {
  EventLog log{std::vector<Index>(context.integrator.schedule().events().size(), 0), {}};
  for (Index k = 0; !log.counts.empty() && k < count; ++k) {
    const AdaptiveSegment segment = segments[k];
    for (const Firing& firing : segment.firings()) {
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
    firings.insert(firings.end(),
                   {firing.time, static_cast<double>(firing.event),
                    static_cast<double>(firing.repeat), firing.isTriggered ? 1.0 : 0.0});
  firings = comm.joinInTime(firings.data(), static_cast<int>(firings.size()));
  EventLog log{{counts.begin(), counts.end()}, {}};
  for (std::size_t k = 0; k < firings.size(); k += 4) {
    log.first.push_back({firings[k], static_cast<int>(firings[k + 1]), -1,
                         static_cast<int>(firings[k + 2]), firings[k + 3] != 0});
  }
  return log;
}

/// The points of the first `count` segments, whose first step has the number `firstStep`.
struct Points {
  Points(const SegmentSet& segments, Index count, Index firstStep, Index steps, const Front& front,
         bool hasFront)
      : states(steps + 1, static_cast<int>(front.state.size())) {
    std::copy(front.state.begin(), front.state.end(), states.at(0));
    times.reserve(steps + 1);
    if (hasFront) times.push_back(front.time);
    Index point = 0;
    for (Index own = 0; own < count; ++own) {
      const AdaptiveSegment segment = segments[own];
      for (Index k = 0, last = segment.steps(); k < last; ++k) {
        const auto method = static_cast<double>(segment.methodOf(k));
        if (changes.empty() || changes.back() != method)
          changes.insert(changes.end(), {static_cast<double>(firstStep + point), method});
        times.push_back(segment.point(k)[0]);
        std::copy_n(segment.point(k) + 1, states.width(), states.at(++point));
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
      segment.tally(),
      segment.last()};
  accepted.progress.events = logOf(segment.set(), 1, context);
  if (!context.storesPoints) return accepted;
  const Points points(segment.set(), 1, front.point, steps, front, true);
  setGrid(points.times, points.changes, front.point, accepted.progress);
  const Index skipped = front.point == 0 ? 0 : 1;
  accepted.progress.points = shareOf(context.comm, points.states.at(skipped), front.point + skipped,
                                     steps + 1 - skipped, size);
  return accepted;
}

AcceptedSteps collectShared(const Context& context, const Front& front, const SegmentSet& own,
                            Index count, Index subdomains, int lastRank) {
  const Communicator& comm = context.comm;
  const int size = context.integrator.traits().size;
  const Device& device = own.device();
  const StepTally local = device.reduce(count, TallySegments{own.flat()});
  const StepTally tally = joinOverRanks(local, comm);
  noteMagnitudes(context, own, count);

  std::vector<Checkpoint> checkpoint(1);
  std::vector<double> state(size);
  if (comm.rank() == lastRank) {
    device.download(checkpoint.data(), &own.flat().course(count - 1).last, 1);
    device.download(state.data(), own.flat().state(count - 1), size);
  }
  comm.broadcast(checkpoint, lastRank);
  comm.broadcast(state.data(), size, lastRank);
  const Index steps = tally.steps;
  AcceptedSteps accepted{
      {{}, {front.point + steps, checkpoint[0].lane.t, state}, {steps, subdomains}, false, {}, {}},
      tally,
      checkpoint[0]};
  accepted.progress.events = joinOverRanks(logOf(own, count, context), comm);
  if (!context.storesPoints) return accepted;

  const std::vector<Index> counts = comm.gatherInTime(local.steps);
  const Index first = std::accumulate(counts.begin(), counts.begin() + comm.rank(), front.point);
  const Points points(own, count, first, local.steps, front, comm.rank() == 0);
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

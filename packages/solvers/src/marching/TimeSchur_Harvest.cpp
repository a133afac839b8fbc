#include "marching/TimeSchur_Harvest.hpp"

#include <algorithm>
#include <numeric>

namespace TimeSchur::Details {
namespace {

using Passages = std::vector<const Passage*>;

StepTally tallyOf(const Passages& passages) {
  StepTally tally;
  for (const Passage* passage : passages) {
    for (const Checkpoint& checkpoint : passage->checkpoints()) {
      tally.steps += checkpoint.lane.steps;
      tally.attempts += checkpoint.lane.attempts;
      if (checkpoint.took == Method::NonStiff) tally.nonStiffSteps += checkpoint.lane.steps;
      tally.largestError = std::max(tally.largestError, checkpoint.lane.largestError);
    }
  }
  return tally;
}

/// The points of some passages, whose first step has the number `firstStep`.
struct Points {
  Points(const Passages& passages, Index firstStep, Index steps, const Front& front, bool hasFront)
      : states(steps + 1, static_cast<int>(front.state.size())) {
    std::copy(front.state.begin(), front.state.end(), states.at(0));
    times.reserve(steps + 1);
    if (hasFront) times.push_back(front.time);
    Index point = 0;
    Index step = firstStep;
    for (const Passage* passage : passages) {
      for (Index k = 0; k < passage->steps(); ++k) {
        times.push_back(passage->point(k)[0]);
        std::copy_n(passage->point(k) + 1, states.width(), states.at(++point));
      }
      for (const Checkpoint& checkpoint : passage->checkpoints()) {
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

Harvest harvestReplicated(const Context& context, const Front& front, const Passage& passage) {
  const int size = context.integrator.traits().size;
  const Index steps = passage.steps();
  Harvest harvest{{{},
                   {front.point + steps, passage.time(), {passage.state(), passage.state() + size}},
                   {steps},
                   true,
                   {},
                   {}},
                  tallyOf({&passage}),
                  passage.last()};
  if (!context.storesPoints) return harvest;
  const Points points({&passage}, front.point, steps, front, true);
  setGrid(points.times, points.changes, front.point, harvest.progress);
  const Index skipped = front.point == 0 ? 0 : 1;
  harvest.progress.points = shareOf(context.comm, points.states.at(skipped), front.point + skipped,
                                    steps + 1 - skipped, size);
  return harvest;
}

Harvest harvestShared(const Context& context, const Front& front, const Passages& own,
                      int lastRank) {
  const Communicator& comm = context.comm;
  const int size = context.integrator.traits().size;
  const StepTally local = tallyOf(own);
  double sums[] = {local.steps, local.attempts, local.nonStiffSteps,
                   static_cast<double>(own.size())};
  comm.sumInTime(sums, 4);
  std::vector<double> maxima(size + 1, 0.0);
  maxima[size] = local.largestError;
  for (const Passage* passage : own) {
    for (std::size_t k = 0; k < passage->checkpoints().size(); ++k) {
      for (int i = 0; i < size; ++i)
        maxima[i] = std::max(maxima[i], magnitude(passage->stateAt(k)[i]));
    }
  }
  comm.maxInTime(maxima.data(), size + 1);
  context.integrator.noteMagnitudes(maxima.data());

  std::vector<Checkpoint> clock(1);
  std::vector<double> state(size);
  if (comm.rank() == lastRank) {
    clock[0] = own.back()->last();
    std::copy_n(own.back()->state(), size, state.data());
  }
  comm.broadcast(clock, lastRank);
  comm.broadcast(state.data(), size, lastRank);
  const auto steps = static_cast<Index>(sums[0]);
  Harvest harvest{{{},
                   {front.point + steps, clock[0].lane.t, state},
                   {steps, static_cast<Index>(sums[3])},
                   false,
                   {},
                   {}},
                  {sums[0], sums[1], sums[2], maxima[size]},
                  clock[0]};
  if (!context.storesPoints) return harvest;

  const std::vector<double> counts = comm.joinInTime(&local.steps, 1);
  const Index first = front.point + static_cast<Index>(std::accumulate(
                                        counts.begin(), counts.begin() + comm.rank(), 0.0));
  const Points points(own, first, static_cast<Index>(local.steps), front, comm.rank() == 0);
  const auto joined = [&](const std::vector<double>& values) {
    return comm.joinInTime(values.data(), static_cast<int>(values.size()));
  };
  const std::vector<double> times = joined(points.times);
  setGrid(times, joined(points.changes), front.point, harvest.progress);
  const Index skipped = first == 0 && comm.rank() == 0 ? 0 : 1;
  harvest.progress.points = {
      {first + skipped, first + points.states.points()}, points.states.at(skipped), points.states};
  return harvest;
}

}  // namespace TimeSchur::Details

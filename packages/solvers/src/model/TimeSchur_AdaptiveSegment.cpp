#include "model/TimeSchur_AdaptiveSegment.hpp"

#include <algorithm>
#include <utility>

#include "grid/TimeSchur_Hierarchy.hpp"
#include "sweeps/TimeSchur_Gpu.hpp"

namespace TimeSchur::Details {
namespace {

template <class T>
void appendLast(const std::vector<T>& from, Index count, std::vector<T>& to) {
  to.insert(to.end(), from.end() - count, from.end());
}

}  // namespace

// A leg for every 8 steps, which is a leg for every burst, if 64 MB on the host hold them, or on a
// GPU 512 MB and half of what it has. Segments mostly take a quarter of their most steps, so 32
// legs still leave them 8.
Legs legsFor(Index segments, int size, Index mostSteps, const Communicator& comm,
             const Device& device) {
  const double bytes =
      device.isHost() ? 64e6 : std::min(512e6, static_cast<const Gpu&>(device).usableBytes() / 2);
  // Ranks in space take a segment's steps together, so they must end its legs together.
  auto each = static_cast<double>(sizeof(Leg) + size * sizeof(double));
  comm.maxInSpace(&each, 1);
  const auto fitting = static_cast<Index>(bytes / (each * static_cast<double>(segments) + 1));
  const Index count = std::min(mostSteps / 8 + 1, std::max<Index>(fitting, 32));
  return {static_cast<int>(count), divideUp(mostSteps, count)};
}

SegmentSet::SegmentSet(Index count, int size, bool keepsPoints, Legs legs, const Device& device) {
  Segments flat(count, size, legs.count, legs.steps);
  Arena counter(nullptr);
  flat.place(counter);
  const auto memory = allocate<char>("segments", static_cast<Index>(counter.used()), device);
  shared_ = std::make_shared<Shared>(Shared{flat, memory, keepsPoints, {}});
  moveTo(device);
}

AdaptiveSegment SegmentSet::operator[](Index k) const { return {*this, k}; }

void SegmentSet::moveTo(const Device& target) const {
  shared_->memory = shared_->memory.on(target);
  Arena arena(shared_->memory.data());
  shared_->flat.place(arena);
  if (target.isHost()) shared_->logs.resize(2 * count());
}

AdaptiveSegment::AdaptiveSegment(const Checkpoint& checkpoint, double from, double to,
                                 const double* state, int size, bool keepsPoints)
    : AdaptiveSegment(SegmentSet(1, size, keepsPoints), 0) {
  flat().start(0, checkpoint, from, to, state);
}

Path AdaptiveSegment::path() const {
  Path path(begin(), startState(), flat().size());
  for (Index k = 0, count = steps(); k < count; ++k) path.append(point(k)[0], point(k) + 1);
  return path;
}

void AdaptiveSegment::restart(const double* state, bool isIdle) const {
  earlierLog() = std::exchange(log(), {});
  flat().restart(k_, state, isIdle);
}

void AdaptiveSegment::append(const BurstResult& outcome,
                             const std::function<bool(const double*)>& fits) const {
  const Checkpoint& reached = outcome.reached;
  const Index width = flat().size() + 1;
  SegmentSet::Log& own = log();
  if (set_.keepsPoints()) {
    own.points.insert(own.points.end(), outcome.points,
                      outcome.points + reached.lane.steps * width);
    own.methods.insert(own.methods.end(), reached.lane.steps, reached.took);
  }
  own.firings.insert(own.firings.end(), outcome.firings, outcome.firings + reached.firings);

  const int firstGained = flat().append(k_, reached, outcome.state, fits);
  if (firstGained == 0) return;
  const StepTally gained = flat().tally(k_, firstGained);
  const SegmentSet::Log earlier = std::exchange(earlierLog(), {});
  appendLast(earlier.firings, gained.firings, own.firings);
  if (!set_.keepsPoints()) return;
  appendLast(earlier.points, gained.steps * width, own.points);
  appendLast(earlier.methods, gained.steps, own.methods);
}

void AdaptiveSegment::release(double stepSize) const {
  Lane& lane = course().last.lane;
  lane.isStuck = false;
  lane.control = {stepSize};
}

void AdaptiveSegment::agree(const Communicator& comm) const {
  const double sum = time() + last().lane.control.stepSize + static_cast<double>(steps());
  double extremes[] = {sum, -sum, time(), -time()};
  comm.maxInTime(extremes, 4);
  if (extremes[0] == -extremes[1] && extremes[2] == -extremes[3]) return;
  double first = time() == -extremes[3] ? comm.rank() : 0;
  comm.maxInTime(&first, 1);
  const auto root = static_cast<int>(first);
  const ArrayOf<char>& memory = set_.shared_->memory;
  std::vector<char> bytes(memory.data(), memory.data() + memory.size());
  comm.broadcast(bytes, root);
  std::copy(bytes.begin(), bytes.end(), memory.data());
  comm.broadcast(log().points, root);
  comm.broadcast(log().methods, root);
  comm.broadcast(log().firings, root);
}

}  // namespace TimeSchur::Details

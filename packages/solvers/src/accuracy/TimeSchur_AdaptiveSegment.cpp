#include "accuracy/TimeSchur_AdaptiveSegment.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace TimeSchur::Details {

AdaptiveSegment::AdaptiveSegment(const Checkpoint& checkpoint, double from, double to,
                                 const double* state, int size, bool keepsPoints)
    : size_(size),
      end_(to),
      keepsPoints_(keepsPoints),
      moves_(size, 0.0),
      lastMoves_(size, notANumber) {
  start(checkpoint.forSpan(from, to), state);
}

void AdaptiveSegment::start(Checkpoint first, const double* state) {
  record_ = {{first}, {state, state + size_}, {}, {}};
  steps_ = attempts_ = 0;
}

void AdaptiveSegment::restart(const double* state) {
  const Checkpoint first = checkpoints().front();
  for (int i = 0; i < size_; ++i) {
    lastMoves_[i] = magnitude(state[i] - stateAt(0)[i]);
    moves_[i] = std::fmax(moves_[i], lastMoves_[i]);
  }
  earlier_ = hasReachedEnd() ? std::move(record_) : Record();
  next_ = 1;
  start(first, state);
}

std::size_t AdaptiveSegment::lastEarlier() const {
  std::size_t k = checkpoints().size() - 1;
  while (k > 0 && checkpoints()[k].lane.t == time()) --k;
  return k;
}

Path AdaptiveSegment::path() const {
  Path path(begin(), stateAt(0), size_);
  for (Index k = 0; k < steps_; ++k) path.append(point(k)[0], point(k) + 1);
  return path;
}

Lane AdaptiveSegment::nextLane() const {
  return {time(), isRevisiting() ? earlier_.checkpoints[next_].lane.t : end_, last().lane.control};
}

void AdaptiveSegment::append(const BurstResult& outcome,
                             const std::function<bool(const double*)>& fits) {
  const Checkpoint& reached = outcome.reached;
  record_.checkpoints.push_back(reached);
  record_.states.insert(record_.states.end(), outcome.state, outcome.state + size_);
  if (keepsPoints_)
    record_.points.insert(record_.points.end(), outcome.points,
                          outcome.points + Index{reached.lane.steps} * (size_ + 1));
  record_.firings.insert(record_.firings.end(), outcome.firings, outcome.firings + reached.firings);
  steps_ += reached.lane.steps;
  attempts_ += std::max(reached.lane.attempts, 1);
  while (isRevisiting() && earlier_.checkpoints[next_].lane.t < time()) ++next_;
  if (!isRevisiting() || time() != earlier_.checkpoints[next_].lane.t || isStuck()) return;

  // A burst may have gained no time.
  while (next_ + 1 < earlier_.checkpoints.size() &&
         earlier_.checkpoints[next_ + 1].lane.t == time())
    ++next_;
  if (fits(earlier_.states.data() + next_ * size_)) return rejoin();
  // With the earlier step size the two take nearly the same steps and make the same errors. With
  // other steps they would stay apart by about the tolerance.
  const Checkpoint& earlier = earlier_.checkpoints[next_++];
  if (earlier.choice.method() == reached.choice.method())
    record_.checkpoints.back().lane.control = earlier.lane.control;
}

void AdaptiveSegment::rejoin() {
  Index skipped = 0, fired = 0;
  for (std::size_t k = 0; k <= next_; ++k) {
    skipped += earlier_.checkpoints[k].lane.steps;
    fired += earlier_.checkpoints[k].firings;
  }
  const auto join = [](auto& own, const auto& earlier, Index first) {
    own.insert(own.end(), earlier.begin() + first, earlier.end());
  };
  const auto rest = static_cast<Index>(next_) + 1;
  join(record_.checkpoints, earlier_.checkpoints, rest);
  join(record_.states, earlier_.states, rest * size_);
  if (keepsPoints_) join(record_.points, earlier_.points, skipped * (size_ + 1));
  join(record_.firings, earlier_.firings, fired);
  earlier_ = {};
  countSteps();
}

void AdaptiveSegment::countSteps() {
  steps_ = 0;
  for (const Checkpoint& checkpoint : checkpoints()) steps_ += checkpoint.lane.steps;
}

void AdaptiveSegment::release(double stepSize) {
  Lane& lane = record_.checkpoints.back().lane;
  lane.isStuck = false;
  lane.control = {stepSize};
}

void AdaptiveSegment::agree(const Communicator& comm) {
  const double sum = time() + last().lane.control.stepSize + static_cast<double>(steps_);
  double extremes[] = {sum, -sum, time(), -time()};
  comm.maxInTime(extremes, 4);
  if (extremes[0] == -extremes[1] && extremes[2] == -extremes[3]) return;
  double root = time() == -extremes[3] ? comm.rank() : 0;
  comm.maxInTime(&root, 1);
  comm.broadcast(record_.checkpoints, static_cast<int>(root));
  comm.broadcast(record_.states, static_cast<int>(root));
  comm.broadcast(record_.points, static_cast<int>(root));
  comm.broadcast(record_.firings, static_cast<int>(root));
  countSteps();
}

}  // namespace TimeSchur::Details

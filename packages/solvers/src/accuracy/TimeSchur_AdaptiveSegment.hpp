#pragma once

#include <functional>
#include <vector>

#include "accuracy/TimeSchur_Checkpoint.hpp"
#include "model/TimeSchur_Path.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// The adaptive steps across one span of time, from one start.
///
/// When it is restarted from another state it keeps the old checkpoints, and the new steps end on
/// their times. Once the new state is close to the old one there, the old steps serve for the rest.
class AdaptiveSegment {
 public:
  /// Starts with the step control of `checkpoint`. With `keepsPoints` every step is kept.
  AdaptiveSegment(const Checkpoint& checkpoint, double from, double to, const double* state,
                  int size, bool keepsPoints);

  void restart(const double* state);

  const std::vector<Checkpoint>& checkpoints() const { return record_.checkpoints; }
  const Checkpoint& last() const { return record_.checkpoints.back(); }
  const double* stateAt(std::size_t checkpoint) const {
    return record_.states.data() + checkpoint * size_;
  }
  const double* state() const { return stateAt(record_.checkpoints.size() - 1); }
  /// The last checkpoint before the present time, or else the first.
  std::size_t lastEarlier() const;
  double begin() const { return record_.checkpoints.front().lane.t; }
  double time() const { return last().lane.t; }
  double end() const { return end_; }
  bool hasReachedEnd() const { return time() == end_ && !isStuck(); }
  bool isStuck() const { return last().lane.isStuck; }
  Index steps() const { return steps_; }
  /// Since the last start, rejected ones included.
  Index attempts() const { return attempts_; }
  const std::vector<Firing>& firings() const { return record_.firings; }
  /// The sum of the allowances that its steps have had for round-off; empty if there were none.
  std::vector<double>& roundOff() { return roundOff_; }
  const std::vector<double>& roundOff() const { return roundOff_; }

  /// The furthest that a restart has moved each component of its start.
  const std::vector<double>& moves() const { return moves_; }
  /// The same of the last restart alone; NaN before it has had one from a known start.
  const std::vector<double>& lastMoves() const { return lastMoves_; }

  bool keepsPoints() const { return keepsPoints_; }
  /// The time, and then the state, after step `k`.
  const double* point(Index k) const { return record_.points.data() + k * (size_ + 1); }
  /// The start and the kept points.
  Path path() const;

  /// The lane of the next burst.
  Lane nextLane() const;
  /// Takes in that burst. `fits` says whether an earlier state may continue the new one.
  void append(const BurstResult& outcome,
              const std::function<bool(const double* earlier)>& fits = nullptr);
  /// Lets a lane that is stuck try again.
  void release(double stepSize);

  /// Gives all ranks in time the segment that ended first, in case the model was not the same on
  /// all of them. Collective.
  void agree(const Communicator& comm);

 private:
  struct Record {
    std::vector<Checkpoint> checkpoints;  // the first is the start
    std::vector<double> states;
    std::vector<double> points;
    std::vector<Firing> firings;
  };

  void start(Checkpoint first, const double* state);
  bool isRevisiting() const { return next_ < earlier_.checkpoints.size(); }
  void rejoin();
  void countSteps();

  int size_;
  double end_;
  bool keepsPoints_;
  Record record_;
  Record earlier_;
  std::size_t next_ = 0;  // of the earlier checkpoints
  Index steps_ = 0;
  Index attempts_ = 0;
  std::vector<double> roundOff_;
  std::vector<double> moves_;
  std::vector<double> lastMoves_;
};

}  // namespace TimeSchur::Details

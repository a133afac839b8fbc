#pragma once

#include <map>

#include "flow/TimeSchur_SegmentMaps.hpp"

namespace TimeSchur::Details {

/// The derivative of a small model's solution, window by window as the solve goes.
///
/// This is the Schur complement once more. The lanes condense segments of steps, each rank joins
/// its own into one affine map, and those of the ranks are exchanged and applied in turn. Nothing
/// is kept of a window but the tangents at its end.
class CondensedFlow {
 public:
  /// `step` has fieldLanes lanes. There is a column for each of the `initial` entries of the state,
  /// and each parameter. Each listed time is observed on one rank, and the end on the first.
  CondensedFlow(const SensitivityContext& context, StepLinearization& step, Condensation way,
                const std::vector<int>& initial, Observer observer);

  /// After the step log has it. Collective; throws on all ranks or none.
  void take(const TrajectoryData& window);
  /// `state` is the solve's final one. If `isStopped`, an event has ended it.
  void finish(const std::vector<double>& state, bool isStopped);

  /// If set, it is shown a few steps, with their start and its tangents by the parameters.
  std::function<void(Index step, const double* state, const double* tangents)> inspect;

 private:
  using Values = std::vector<double>;
  /// Columns of the widened state, and of the shift of time.
  struct Tangents {
    Values states, shifts;
  };
  /// An observation with tangents by the start of this rank's steps, which waits for the maps of
  /// the earlier ranks.
  struct Pending {
    Index number;
    Values state, tangents;
  };

  void shareLastPoints(const TrajectoryData& window);
  const double* stateOf(Index point, bool isAfterResets);
  /// The rank's map, by the state and the shift at the start of its steps, and by the parameters.
  Tangents mapOf(Index first, Index end);
  /// Splits the steps from `first` on, and returns where it stopped.
  Index split(Index first, Index end, Index longest, std::vector<Segment>& segments) const;
  void join(const std::vector<Segment>& segments, Tangents& map);
  void applyJump(Index point, int firstParameter, Tangents& tangents);
  /// The columns of a `map` with `rows` rows, in terms of those of `tangents_`.
  Values inOwnColumns(const double* map, Index rows) const;

  SensitivityContext context_;
  StepLinearization& step_;
  Condensation way_;
  Observer observer_;
  Index n_, width_;
  int firstParameter_;
  Tangents tangents_;  // at the end of what has been taken
  StoredPoints piece_;
  std::map<Index, Values> lastPoints_;  // of each rank's pieces
  std::map<Index, Values> afterResets_;
  std::size_t nextTime_ = 0;
  std::vector<Pending> pending_;
};

}  // namespace TimeSchur::Details

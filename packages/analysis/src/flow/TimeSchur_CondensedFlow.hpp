#pragma once

#include <map>

#include "flow/TimeSchur_SegmentMaps.hpp"

namespace TimeSchur::Details {

/// The derivative of a small model's solution, window by window as the solve goes.
///
/// The lanes condense segments of steps into affine maps, each rank multiplies its own as they
/// come, and scanRanks() joins those of the ranks. Nothing is kept of a window but the tangents at
/// its end.
class CondensedFlow {
 public:
  /// `step` has fieldLanes lanes. There is a column for each of the `initial` entries of the state,
  /// and each parameter. Each listed time is observed on one rank, and the end on the first.
  CondensedFlow(const SensitivityContext& context, StepLinearization& step, Condensation way,
                const std::vector<int>& initial, Observer observer);

  /// After the step log has it. Collective; throws on all ranks or none.
  void take(const TrajectoryData& window);
  /// `state` is the solve's final one. If it `endsWithJump`, an event or a crossing does.
  void finish(const std::vector<double>& state, bool endsWithJump);

  /// If set, it is shown a few steps, with their start and its tangents by the parameters.
  std::function<void(Index step, const double* state, const double* tangents)> inspect;

 private:
  /// A matrix by columns. Tangents have a row for each entry of the widened state, and one for the
  /// shift of time. A map [Phi | G] turns tangents X into Phi X + [0 | G], since the columns of the
  /// parameters come last. Without a Condensation, all are empty.
  using Values = std::vector<double>;
  /// An observation with its map from the start of this rank's steps, which waits for the maps of
  /// the earlier ranks.
  struct Pending {
    Index number;
    Values state, map;
  };

  void shareLastPoints(const TrajectoryData& window);
  const double* stateOf(Index point, bool isAfterResets);
  /// Splits the steps from `first` on, and returns where it stopped.
  Index split(Index first, Index end, Index longest, std::vector<Segment>& segments) const;

  /// A map that is applied to another gives that of both.
  Values applied(const Values& map, const Values& tangents) const;
  /// `count` rows of each column, from row `first` on.
  Values rowsOf(const Values& tangents, Index first, Index count) const;
  Values identity() const;
  Values mapOf(const Segment& segment);
  /// Through what fires at `point`, if anything does.
  void applyJump(Index point, Values& tangents);
  /// Applies the segments to `map`, and notes the observations on their way.
  void join(const std::vector<Segment>& segments, Values& map);
  /// Across this rank's steps of the window.
  Values mapOfRank();
  void note(const double* state, const Values& map);

  SensitivityContext context_;
  StepLinearization& step_;
  Condensation way_;
  Observer observer_;
  Index n_, width_;
  Index rows_, parameters_;  // of tangents
  Values tangents_;          // at the end of what has been taken
  StoredPoints piece_;
  std::map<Index, Values> lastPoints_;  // of each rank's pieces
  std::map<Index, Values> afterResets_;
  std::size_t nextTime_ = 0;
  std::vector<Pending> pending_;
};

}  // namespace TimeSchur::Details

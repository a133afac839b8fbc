#pragma once

#include "flow/TimeSchur_Checkpoints.hpp"
#include "flow/TimeSchur_SensitivityContext.hpp"
#include "flow/TimeSchur_Superposition.hpp"

namespace TimeSchur::Details {

/// Tangents and adjoints along a finished solve. Between checkpoints the steps are taken again.
/// Collective in space, and in time too if the steps are shared: then it throws on all ranks.
class Replay {
 public:
  using Values = std::vector<double>;
  /// Adds the derivative of what is observed to the `adjoint` of the state and to the `gradient`,
  /// and returns that by the time. For a point of the grid the number is -2 - point.
  using Source = std::function<double(const Observation&, double* adjoint, double* gradient)>;

  struct Options {
    int unknowns;       ///< An entry of the state after these is an integral.
    int stored;         ///< The checkpoints have this many entries; any other starts at 0.
    bool endsWithJump;  ///< An event or a crossing ends the solve.
    bool isShared;      ///< Among the ranks in time; or else this rank takes all steps.
  };

  /// `step` has one lane.
  Replay(const SensitivityContext& context, StepLinearization& step, const Checkpoints& checkpoints,
         const Options& options);

  /// From `tangents`, which has `columns` of them for the initial state. It observes the listed
  /// times and the end, each on one rank in time.
  void forward(const Values& tangents, int columns, const ParameterMoves& moves,
               const Observer& observer);
  /// The adjoint of the initial state, for the `source` plus `weight` times the integral; adds to
  /// `gradient`. Both are to be summed over the ranks in time. If `followsTangents`, the source
  /// also gets the tangents of the last forward(), and every point of the grid.
  Values backward(const Source& source, double weight, bool followsTangents, double* gradient);

  /// If set, forward() shows it each step: the state and the tangents at its start, and the
  /// tangents at its end, which it may correct.
  std::function<void(Index step, Values state, Values tangents, const ParameterMoves&, Values& end)>
      inspect;
  /// If set, forward() lets it replace the tangents after each step that leaves them on the grid.
  std::function<void(Values& tangents)> changeBasis;

 private:
  /// At a point, before its resets.
  struct PointState {
    Values state;    // with its history
    Values earlier;  // the start of the step before
    Values tangents, shifts;
  };
  /// Gets a point that begins a stride, and returns whether to go on.
  using Visit = std::function<bool(Index point)>;

  int columnsOf(const PointState& place) const { return static_cast<int>(place.shifts.size()); }
  bool hasEnd() const {
    return !options_.isShared || context_.comm.rank() == context_.comm.size() - 1;
  }
  void runCollectively(const std::function<void()>& action) const;
  /// The listed times within `step`, or at its end.
  Interval timesIn(Index step, bool atEnd) const;
  PointState stateAt(Index point) const;
  /// Applies the resets of `point`, and returns their derivative if that is wanted.
  std::optional<Jump> jump(Index point, PointState& place, bool differentiates) const;
  /// Takes `step` from after its jump, or a shorter one to the time `to`; returns its drift.
  Values take(Index step, std::optional<double> to, PointState& place, const double* end,
              bool differentiates);
  /// From after its jump. An integral that is not stored is kept up only if it `integrates`.
  void advance(Index step, PointState& place, bool integrates);

  /// Across this rank's steps. `observer` may be empty.
  void sweep(PointState& place, const Observer& observer, const Visit& visit);
  void observeSteps(PointState& place, const Observer& observer);
  /// Gives `start` the tangents that the ranks before leave there. The rank that has the first step
  /// knows its own, so it observes its steps meanwhile, and `start` becomes their end.
  void findStart(PointState& start, const Observer& observer);

  /// `adjoint`, whose last entry is that of the shift of time, goes from the end of `step` to
  /// before its jump. `source` may be empty.
  void adjointStep(Index step, const PointState& from, const PointState& to, const Source& source,
                   Values& adjoint, double* gradient);
  /// The same across this rank's steps.
  void sweepBack(const Source& source, bool followsTangents, Values& adjoint, double* gradient,
                 const Visit& visit);

  SensitivityContext context_;
  StepLinearization& step_;
  const Checkpoints& checkpoints_;
  Options options_;
  Index n_;
  bool sumsIntegral_;  // since it is not stored
  Interval steps_;     // this rank's, from a multiple of the stride on
  Jump::Dot dot_;
  ParameterMoves moves_;
  std::map<Index, PointState>
      kept_;  // by forward(), if it moves the parameters along one direction
};

}  // namespace TimeSchur::Details

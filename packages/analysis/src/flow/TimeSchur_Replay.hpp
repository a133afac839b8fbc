#pragma once

#include "flow/TimeSchur_Checkpoints.hpp"
#include "flow/TimeSchur_Track.hpp"

namespace TimeSchur::Details {

/// Tangents and adjoints along a finished solve, one step after the other. Between checkpoints the
/// steps are taken again. Collective in space.
class Replay {
 public:
  using Values = std::vector<double>;
  /// Adds the derivative of what is observed to the `adjoint` of the state and to the `gradient`,
  /// and returns that by the time. For a point of the grid the number is -2 - point.
  using Source = std::function<double(const Observation&, double* adjoint, double* gradient)>;

  /// `step` has one lane. The checkpoints have its first `stored` entries; any other starts at 0.
  /// If `isStopped`, an event has ended the solve.
  Replay(const Track& track, StepLinearization& step, const Checkpoints& checkpoints, int stored,
         bool isStopped);

  /// From `tangents`, which has `columns` of them for the initial state. It observes the listed
  /// times and the end.
  void forward(const Values& tangents, int columns, const ParameterMoves& moves,
               const Observer& observer);
  /// The adjoint of the initial state; adds to `gradient`. If `followsTangents`, the source also
  /// gets the tangents of the last forward(), and every point of the grid.
  Values backward(const Source& source, bool followsTangents, double* gradient);

 private:
  /// At a point, before its resets.
  struct Place {
    Values state;    // with its history
    Values earlier;  // the start of the step before
    Values tangents, shifts;
  };

  int columnsOf(const Place& place) const { return static_cast<int>(place.shifts.size()); }
  /// The listed times within `step`, or at its end.
  Interval timesIn(Index step, bool atEnd) const;
  Place placeAt(Index point) const;
  /// Applies the resets of `point`, and returns their derivative if that is wanted.
  std::optional<Jump> jump(Index point, Place& place, bool differentiates) const;
  /// Takes `step` from after its jump, or a shorter one to the time `to`; returns its drift.
  Values take(Index step, std::optional<double> to, Place& place, const double* end,
              bool differentiates);
  void advance(Index step, Place& place);
  /// `adjoint` and `shift` go from the end of `step` to before its jump.
  void retreat(Index step, const Place& from, const Place& to, const Source& source,
               Values& adjoint, double& shift, double* gradient);

  Track track_;
  StepLinearization& step_;
  const Checkpoints& checkpoints_;
  int stored_;
  bool isStopped_;
  Index n_;
  ParameterMoves moves_;
  std::map<Index, Place> kept_;  // by forward(), if it has one column
};

}  // namespace TimeSchur::Details

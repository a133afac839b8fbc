#pragma once

#include "accuracy/TimeSchur_MethodChoice.hpp"
#include "accuracy/TimeSchur_PileUp.hpp"

namespace TimeSchur::Details {

/// Why an event lets a lane go no further.
enum class Halt { None, Stopped, PiledUp, NotFinite };

/// The state of a lane's step control after a burst. Unknowns are numbered on their rank, and -1 is
/// none.
struct Checkpoint {
  Lane lane;
  // For the next burst.
  MethodChoice choice;
  bool isDelicate = false;  ///< It needs the allowances that only StepDoubling makes.
  PileUp pileUp = {};
  double spacing = 0;  ///< As in Crossings.

  // Of the last burst.
  Method took = Method::Stepper;
  int firings = 0;
  int limiting = -1;  ///< The unknown with the largest error at the end, if step doubling took it.
  int regrown = -1;   ///< One that rose from its own remains below the absolute tolerance.
  Halt halt = Halt::None;
  int haltedBy = 0;  ///< The event.

  /// The same control, before a burst from `from` to `to`.
  Checkpoint settingOut(double from, double to) const {
    return {{from, to, lane.control}, choice, isDelicate, pileUp, spacing};
  }
};

struct Firing {
  double time;
  int event;
  double resolvable = -1;  ///< What PileUp was given for it; negative if that was not asked.
};

/// What a burst adds to a passage.
struct Leg {
  Checkpoint reached;
  const double* state;
  const double* points;  ///< As in Burst, if they are kept.
  const Firing* firings = nullptr;
};

}  // namespace TimeSchur::Details

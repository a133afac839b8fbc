#pragma once

#include "adaptive/TimeSchur_MethodChoice.hpp"
#include "adaptive/TimeSchur_ZenoDetector.hpp"

namespace TimeSchur::Details {

/// Why an event lets a lane go no further.
enum class Halt { None, Stopped, Zeno, NotFinite };

/// The state of a lane's step control after a burst. Unknowns are numbered on their rank, and -1 is
/// none.
struct Checkpoint {
  Lane lane;
  // For the next burst.
  MethodChoice choice;
  bool relaxesTolerance = false;  ///< For round-off, which only StepDoubling can do.
  ZenoDetector zeno = {};
  double spacing = 0;  ///< As in Crossings.

  // Of the last burst.
  Method took = Method::Stepper;
  int firings = 0;
  int limiting = -1;  ///< The unknown with the largest error at the end, if step doubling took it.
  int regrown = -1;   ///< One that grew by itself from below the absolute tolerance.
  Halt halt = Halt::None;
  int haltedBy = 0;  ///< The event.

  /// The same control, before a burst from `from` to `to`.
  TIMESCHUR_INLINE Checkpoint forSpan(double from, double to) const {
    return {{from, to, lane.control}, choice, relaxesTolerance, zeno, spacing};
  }
};

}  // namespace TimeSchur::Details

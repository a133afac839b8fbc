#pragma once

#include "device/TimeSchur_Portability.hpp"

namespace TimeSchur::Details {

/// The conditions on the state of a model.
///
/// Each has a mode, which says on which side of it the state is. A chosen step takes the modes of
/// its start and keeps them, so that f is smooth within it. They hold while all margins are
/// positive. A pace is the argument of a function, such as sin or exp, that could take a margin
/// to zero and back unseen if a step changed it by much more than 1.
struct ConditionCounts {
  int modes = 0;
  int margins = 0;
  int jumps = 0;  ///< The leading margins, at whose zeros f may jump. At the others it kinks.
  int paces = 0;

  /// Of what a model gives at a point: the margins, the size of the terms of each, and the paces.
  TIMESCHUR_INLINE int values() const { return 2 * margins + paces; }
};

}  // namespace TimeSchur::Details

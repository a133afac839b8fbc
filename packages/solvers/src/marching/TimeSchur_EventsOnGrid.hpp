#pragma once

#include "marching/TimeSchur_March.hpp"

namespace TimeSchur::Details {

/// Moves the front by sequential steps on a given grid, to which events add their own points.
/// `checkpoint` is the front's, before and after. Collective.
void stepPastEvents(March& march, Checkpoint& checkpoint);

}  // namespace TimeSchur::Details

#pragma once

#include "flow/TimeSchur_SwitchMoves.hpp"
#include "periodic/TimeSchur_PeriodicModel.hpp"

namespace TimeSchur::Details {

/// The events of one period of `model`. The two ends of the span are one instant, at which a solve
/// fires only what is listed for the initial time, so that is where the rest goes. Throws
/// InvalidInput for an event that does not repeat with the period.
std::vector<Event> periodicEvents(std::vector<Event> events, const PeriodicModel& model);

/// The same for a whole schedule, in the parameters of `model`, which must outlive it.
ParametricSchedule periodicSchedule(const ParametricSchedule& schedule, const PeriodicModel& model);

}  // namespace TimeSchur::Details

#pragma once

#include "periodic/TimeSchur_Shooting.hpp"

namespace TimeSchur::Details {

/// Throws InvalidInput: a model that depends on the time has no unknown period.
[[noreturn]] void refuseForcing();

/// Turns the guess `x`, as Shot has it, into a point of an orbit and its least period. Newton's
/// method starts where the transient nearly returns to itself, and if it fails the transient runs
/// on for ever longer. Returns why there is no orbit, or else an empty string. Collective.
std::string searchForOrbit(Shooting& shooting, std::vector<double>& x);

}  // namespace TimeSchur::Details

#pragma once

#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

/// Whether `sweep` has steps for which a multistep scheme still lacks its history.
inline bool needsStartUp(const Scheme& scheme, const Sweep& sweep) {
  return &scheme.forStep(sweep.begin(0)) != &scheme;
}

/// Does such a sweep, with the scheme's one-step method on those steps. They stay part of their
/// segments' maps and tangents, so the solvers see nothing special.
void advanceWithStartUp(const Propagator& propagator, const Scheme& scheme, const Sweep& sweep);

}  // namespace TimeSchur::Details

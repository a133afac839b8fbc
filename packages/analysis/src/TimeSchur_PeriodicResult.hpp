#pragma once

#include <cmath>
#include <complex>
#include <vector>

#include "TimeSchur_Result.hpp"

namespace TimeSchur {

/// What the Floquet multipliers say, apart from the 1 that every autonomous orbit has.
enum class Stability {
  Unknown,   ///< They were not asked for, or not found.
  Stable,    ///< All lie inside the unit circle.
  Neutral,   ///< The largest lies on it, as far as its accuracy tells.
  Unstable,  ///< One lies outside.
};

/// A periodic solution. Unless `solve` has converged, the period is NaN and the rest is empty.
struct PeriodicResult {
  /// Its finalState is the solution at the initial time, and so one period later. Its iterations
  /// and history are those on the periodicity condition, and its costs are those of all solves.
  Result solve;
  double period = NAN;  ///< The least one, if it was unknown.
  /// By falling modulus, the positive imaginary part first. Only the leading ones of a large model.
  std::vector<std::complex<double>> multipliers = {};
  Stability stability = Stability::Unknown;
};

}  // namespace TimeSchur

#pragma once

#include <cmath>
#include <optional>

#include "adaptive/TimeSchur_Method.hpp"
#include "grid/TimeSchur_Hierarchy.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

/// In nanoseconds: a window should end this soon, for the sake of progress reports and interrupts.
inline constexpr double timelyWindow = 5e8;

/// In nanoseconds: what a window takes for NOX and the exchanges. It is an estimate, which the
/// table "automatic" of the benchmarks checks.
inline constexpr double windowOverhead = 1e5;

/// A way is taken only if it is expected to need less than this of the time of the simpler one. The
/// margin covers problems that need more sweeps than expected.
inline constexpr double mostRelativeCost = 0.7;

/// What bounds the length of a window. Memory is in doubles on one rank.
struct Limits {
  double memory = 0;    ///< For all that a window holds.
  double perState = 0;  ///< One point of the trajectory.
  double perStep = 0;   ///< What the maps keep for each step.
  double perPoint = 0;  ///< What Newton's method keeps for each point that it iterates on.
  /// The most points of a rank that Newton-Schur should iterate on, to stay near the cache.
  double cachedPoints = HUGE_VAL;
  /// The most steps that a rank should sweep in one window.
  double timelySteps = HUGE_VAL;
  /// For a trajectory that a window passes on, if the host has less.
  double passedOn = HUGE_VAL;
  /// The ratio of the upper levels, where they should not follow that of the first.
  std::optional<Index> upperRatio = std::nullopt;
};

/// What a model's work is expected to take, in nanoseconds of a recent core. Choices rest on these
/// and never on a clock, so that a run can be repeated exactly.
class Costs {
 public:
  virtual ~Costs() = default;

  /// Where the windows that it prices are solved.
  virtual const Device& device() const { return host(); }
  /// The subdomains that a rank advances at once.
  virtual Index lanes() const = 0;
  /// One step by itself.
  virtual double step() const = 0;
  virtual double sweep(Method method, const Sweep& sweep) const = 0;
  /// "Nonlinear Schur" on one window, from the prediction to the last sweep.
  virtual double window(const Hierarchy& hierarchy) const = 0;
  virtual Limits limits() const = 0;
};

}  // namespace TimeSchur::Details

#pragma once

namespace TimeSchur::Details {

/// A TimeModel may be this too, if its steps also serve an integral that is none of its unknowns.
/// Step doubling then keeps both within their tolerances.
class QuadratureError {
 public:
  /// Two equal steps of the stepper, with this rank's entries of their states.
  struct Pair {
    double from, to;
    const double *start, *middle, *end;
  };

  virtual ~QuadratureError() = default;

  /// The error of the integral over its tolerance: at most 1 to accept the steps, and never NaN.
  /// Collective in space, and the same on those ranks. Does not throw.
  virtual double errorOf(const Pair& pair) const = 0;
};

}  // namespace TimeSchur::Details

#pragma once

#include <vector>

#include "adaptive/TimeSchur_Burst.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

struct ModelInfo {
  int size = 0;
  bool isLinear = false;   ///< f is affine in u.
  bool hasPicard = false;  ///< The model has a splitting f = A(t, u) u + b(t).

  bool isUnrolled = false;   ///< Its kernels know its size at compile time.
  std::vector<double> mass;  ///< By rows; empty for the identity.
  int vectorWidth = 1;       ///< Segments advanced by one instruction.
  int lanes = 1;             ///< Segments that one thread advances at once.
  int adaptiveLanes = 1;     ///< The same in a burst.
};

/// A functor behind its compiled kernels. The library knows it only through this, so it is
/// compiled once and a user's file compiles only the kernels.
class Propagator {
 public:
  virtual ~Propagator() = default;

  virtual const ModelInfo& info() const = 0;
  /// Local to the rank. Passes on what the model throws.
  virtual void advance(const Scheme& scheme, const Sweep& sweep) const = 0;
  /// The same for a scheme with an embedded estimate. Radau IIA needs its StageModes and no mass.
  virtual void advanceAdaptively(const Scheme& scheme, const Burst& burst) const = 0;
  /// f and, by rows, df/du at one point, evaluated on the host.
  virtual void linearize(double t, const double* u, double* f, double* jacobian) const = 0;
};

}  // namespace TimeSchur::Details

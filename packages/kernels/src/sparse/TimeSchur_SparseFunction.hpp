#pragma once

#include <optional>

#include "sparse/TimeSchur_SparseMatrix.hpp"

namespace TimeSchur::Details {

/// The f of M u' = f(t, u) for many unknowns, on the host. It passes on what the user's code
/// throws.
class SparseFunction {
 public:
  virtual ~SparseFunction() = default;

  /// In 1 or fieldLanes interleaved lanes, with a time for each. u and f are distinct.
  virtual void evaluate(int lanes, const double* t, const double* u, double* f) = 0;

  /// df/du. Its pattern may grow from call to call.
  virtual SparseMatrix jacobian(double t, const double* u) = 0;

  /// For that of Conditions: all lanes keep the modes of this point, until `u` is null.
  virtual void freeze(double /*t*/, const double* /*u*/) {}

  /// Whether f is known to be A u + b(t).
  virtual bool isConstantLinear() const { return false; }

  /// Of one evaluation in nanoseconds, if it can tell.
  virtual std::optional<double> cost() const { return std::nullopt; }
};

}  // namespace TimeSchur::Details

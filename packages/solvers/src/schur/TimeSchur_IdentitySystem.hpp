#pragma once

#include "schur/TimeSchur_LinearSystem.hpp"

namespace TimeSchur::Details {

/// The matrix with every Phi zero, for elements that forget their start. Newton's method with it
/// starts each element from where the one before has ended.
class IdentitySystem : public LinearSystem {
 public:
  void apply(const PointValues& x, const PointValues& y, Direction /*direction*/) const override {
    y.assign(1, x, 0, x);
  }
  void solve(const PointValues& g, const PointValues& x, Direction direction) const override {
    apply(g, x, direction);
  }
  void applyMagnitudes(const PointValues& /*x*/, const PointValues& y) const override { y.fill(0); }
};

}  // namespace TimeSchur::Details

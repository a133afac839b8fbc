#pragma once

#include "schur/TimeSchur_Level.hpp"

namespace TimeSchur::Details {

enum class Direction { Forward, Transposed };

/// What a solve may throw on all ranks, if the strategy was our choice. The march then drops it.
struct SequentialIsFaster {};

/// The block-bidiagonal matrix of one level: (K x)(0) = x(0), (K x)(j) = x(j) - Phi(j) x(j - 1).
/// Values may hold several columns at each point, one after the other. All is collective, and
/// the arguments are distinct.
class LinearSystem {
 public:
  virtual ~LinearSystem() = default;

  /// y = K x
  virtual void apply(const PointValues& x, const PointValues& y, Direction direction) const = 0;
  /// x = inv(K) g
  virtual void solve(const PointValues& g, const PointValues& x, Direction direction) const = 0;
  /// Whether solve() is iterative, so that the next two save work.
  virtual bool isIterative() const { return false; }
  /// x is about inv(K) g.
  virtual void estimate(const PointValues& g, const PointValues& x) const {
    solve(g, x, Direction::Forward);
  }
  /// K x - g is within `tolerance` of g, if the solver gets there.
  virtual void solveWithin(double /*tolerance*/, const PointValues& g, const PointValues& x) const {
    solve(g, x, Direction::Forward);
  }
  /// y(j) = |Phi(j)| |x(j - 1)|: the size of the terms whose round-off reaches point j.
  virtual void applyMagnitudes(const PointValues& x, const PointValues& y) const = 0;
};

}  // namespace TimeSchur::Details

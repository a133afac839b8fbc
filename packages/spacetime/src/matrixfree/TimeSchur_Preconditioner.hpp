#pragma once

#include "matrixfree/TimeSchur_Tangents.hpp"

namespace TimeSchur::Details {

/// The coarse propagator G, made exact for one right-hand side g where a reduced model gives its
/// solution x: P v = a x + G (v - a g), with a = g'v / g'g. That g is the first one that it is
/// applied to, which is the only large one of a linear problem, unless it is told another. All is
/// collective.
class Preconditioner {
 public:
  /// `tangents` must outlive this.
  explicit Preconditioner(const Tangents& tangents) : tangents_(tangents) {}

  void apply(const PointValues& v, const PointValues& result, Direction direction);
  /// Whether it has, or now finds, a reduced solution for `v`.
  bool learnUnlessKnown(const PointValues& v);
  /// Whether apply() should give the solution for `v`, to about round-off.
  bool solves(const PointValues& v) const;

 private:
  struct Parts {
    double along;  // the a above
    PointValues rest;
    bool isRestRoundOff;
  };

  bool learn(const PointValues& load);
  Parts split(const PointValues& v) const;
  double largest(const PointValues& v) const;

  const Tangents& tangents_;
  bool isFirst_ = true;
  bool isAccurate_ = false;
  PointValues load_;  // of unit length
  PointValues solution_;
};

}  // namespace TimeSchur::Details

#pragma once

#include "schur/TimeSchur_Level.hpp"

namespace TimeSchur::Details {

/// What the error of an unknown is measured against.
class Norm {
 public:
  virtual ~Norm() = default;

  /// One size for all the unknowns of each point of `x`; or none, if each unknown has its own.
  /// Collective in space.
  virtual Array commonSizes(const Level& level, const PointValues& x) const = 0;
  /// What is added to each unknown's own size, for the terms that it is computed from; or nothing.
  virtual PointValues termSizes(const PointValues& /*x*/) const { return {}; }

  /// The fraction of the largest unknown below which a smaller one needs no more digits.
  virtual double floor() const = 0;
  /// The size below which no component of this one state needs relative accuracy. Collective in
  /// space.
  virtual double commonFloor(const double* state, int size, const Communicator& comm) const = 0;
  /// The residual, relative to an unknown's past size, that round-off in the model may leave though
  /// the Jacobian does not show it, if stepping has the relative round-off `roundOff`.
  virtual double hiddenRoundOff(double roundOff) const = 0;
};

/// Each unknown may have its own units, and is measured against itself.
class ComponentNorm : public Norm {
 public:
  Array commonSizes(const Level& /*level*/, const PointValues& /*x*/) const override { return {}; }
  double floor() const override { return 1e-12; }
  double commonFloor(const double* /*state*/, int /*size*/,
                     const Communicator& /*comm*/) const override {
    return 0;
  }
  double hiddenRoundOff(double roundOff) const override { return roundOff; }
};

const Norm& componentNorm();

/// The unknowns are one discretized field, and are measured against the largest of them.
const Norm& fieldNorm();

}  // namespace TimeSchur::Details

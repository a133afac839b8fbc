#pragma once

#include <memory>

#include "TimeSchur_Level.hpp"
#include "TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

class ElementMaps;
class Integrator;
struct Window;

/// Where a field is evaluated. The arrays hold this rank's entries.
struct FieldPoint {
  double t = 0;
  const double* x = nullptr;
  const double* xDot = nullptr;
  double stepSize = 0;
  int stage = 0;
};

/// One rank's work beyond the steps themselves.
struct FieldEffort {
  Index linearIterations = 0;
  Index tangentSteps = 0;  ///< On the critical path.
  Index solves = 0;
  Index criticalSolves = 0;
  Index factorizations = 0;
};

/// A large model, distributed in space. Its sweeps give no dense tangents and are collective in
/// space; it supplies the maps of levels 0 and 1 with Jacobians of its own.
class FieldModel : public Propagator {
 public:
  /// The arguments are those of SweptMaps.
  virtual std::unique_ptr<ElementMaps> makeMaps(Integrator& integrator, const Window& window,
                                                int level, PointValues trajectory) const = 0;
  /// As far as can be told at this state. Collective in space.
  virtual bool hasSingularMass(double t, const double* state) const = 0;
  /// F(x_dot, x, t). This and the next are collective in space, and throw on all those ranks or
  /// none.
  virtual void residual(const FieldPoint& point, double* result) const = 0;
  /// Turns a change of the residual into about that of the state, if it lasts for `duration`.
  virtual void respond(const FieldPoint& point, double duration, const Scheme& scheme,
                       double* change) const = 0;
  /// Since the last call.
  virtual FieldEffort takeEffort() const = 0;
};

}  // namespace TimeSchur::Details

#pragma once

#include <memory>

#include "model/TimeSchur_Integrator.hpp"
#include "model/TimeSchur_Window.hpp"
#include "schur/TimeSchur_LinearSystem.hpp"

namespace TimeSchur::Details {

struct MapValues {
  PointValues ends;  ///< At point j, the map of the element before it; at point 0, x(0).
  std::shared_ptr<const LinearSystem> jacobian;  ///< Of x - ends; null without a tangent.
};

/// The maps that carry a state across each element of one level. The problem on that level is
/// x(j) = map(j, x(j - 1)), and this is all that the nonlinear strategies know of it.
class ElementMaps {
 public:
  virtual ~ElementMaps() = default;

  virtual const Level& level() const = 0;
  /// Whether the Jacobians are AssembledSystems. Their products cost no steps, and they carry a
  /// failure to no earlier point, where a Krylov solve spreads it over all.
  virtual bool isAssembled() const { return true; }
  /// Collective; fills the ghost of x. A map that fails gives NaN, which reaches no earlier point.
  virtual MapValues evaluate(const PointValues& x, Tangent tangent) = 0;
};

/// The maps of level 0 or 1, by stepping across each element.
class SweptMaps : public ElementMaps {
 public:
  /// If `trajectory` is allocated, each evaluation writes the rank's level-0 points to it.
  SweptMaps(Integrator& integrator, const Window& window, int level, PointValues trajectory = {});

  const Level& level() const override { return level_; }
  MapValues evaluate(const PointValues& x, Tangent tangent) override;

 protected:
  /// Fills in the sweep's ends and tangents.
  virtual void advance(Sweep sweep);

  Integrator& integrator_;

  const Window& window_;

 private:
  Level level_;
  PointValues trajectory_;
};

}  // namespace TimeSchur::Details

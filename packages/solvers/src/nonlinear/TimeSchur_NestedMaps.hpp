#pragma once

#include <memory>
#include <vector>

#include "model/TimeSchur_ElementMaps.hpp"
#include "schur/TimeSchur_Coarsening.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// The maps of a level k > 1, by the nonlinear harmonic extension (Algorithm 4 of Badia and Olm):
/// with the cuts held, Newton solves the problem of level k - 1 inside every element, and the
/// Schur complement of its Jacobian is this level's. An element may span ranks.
class NestedMaps : public ElementMaps {
 public:
  /// `guess` is on the level of `finer`. Newton's iterations there are added to `iterations`.
  NestedMaps(std::unique_ptr<ElementMaps> finer, PointValues guess, const Window& window,
             const Integrator& integrator, const NonlinearSettings& settings, Index& iterations);

  const Level& level() const override { return level_; }
  MapValues evaluate(const PointValues& x, Tangent tangent) override;

 private:
  PointValues guessFor(const PointValues& x) const;

  std::unique_ptr<ElementMaps> finer_;
  Level level_;
  const Window& window_;
  const Integrator& integrator_;
  NonlinearSettings inner_;
  Index& iterations_;
  PointValues extension_;                            // the last one that was found
  std::shared_ptr<const Coarsening> linearization_;  // around it; null at first
};

}  // namespace TimeSchur::Details

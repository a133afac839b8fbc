#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "accuracy/TimeSchur_AdaptiveSweep.hpp"
#include "model/TimeSchur_ElementMaps.hpp"

namespace TimeSchur::Details {

/// The maps across subdomains that choose their own steps.
///
/// Such a map is known only to the tolerance of its steps. Where its end fits the next cut it
/// is taken to end on it, so the residual is exactly zero once all pieces fit together. That test
/// assumes nothing of the problem. Only subdomains whose start has moved step again, and only until
/// they rejoin their earlier steps.
class AdaptiveMaps : public ElementMaps {
 public:
  /// `window` has one step for each subdomain. Each starts with the controller of the last of
  /// `controls` that is not after it, and fails if it tries more than `mostSteps` steps. A window
  /// on a GPU must forget completely, and keep no points.
  AdaptiveMaps(Integrator& integrator, const Settings& settings, const Window& window,
               const std::vector<Checkpoint>& controls, Forgetting forgetting, Index mostSteps,
               bool keepsPoints);

  const Level& level() const override { return level_; }
  bool isAssembled() const override { return isAssembled_; }
  MapValues evaluate(const PointValues& x, Tangent tangent) override;

  /// The leading subdomains that fit together at the last evaluation, on all ranks.
  Index solved() const { return solved_; }
  /// This rank's.
  const SegmentSet& segments() const { return segments_; }
  Index firstSubdomain() const { return level_.points().begin + level_.firstEnd() - 1; }

 private:
  void restartFrom(const PointValues& x);
  Index judge(const PointValues& ends) const;
  std::shared_ptr<const LinearSystem> jacobianAt(const PointValues& x, Tangent tangent);
  bool takesDifferences() const;
  std::shared_ptr<const LinearSystem> byDifferences();
  std::shared_ptr<const LinearSystem> onFrozenGrid(const PointValues& x);

  Integrator& integrator_;
  Level level_;
  AdaptiveSweep sweep_;
  Forgetting forgetting_;
  Index mostSteps_;
  bool isAssembled_;
  SegmentSet segments_;
  int evaluations_ = 0;
  bool hasTangents_ = false;
  Index solved_ = 0;
};

}  // namespace TimeSchur::Details

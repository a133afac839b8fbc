#pragma once

#include <vector>

#include "model/TimeSchur_ElementMaps.hpp"

namespace TimeSchur::Details {

/// A cheap model of the level-1 maps. Each subdomain is crossed in 2, 3, 4, 6, ... steps, and the
/// results are extrapolated to the real step size (not to zero): a method of order p has the
/// expansion u(h) = u + a h^p + b h^(p+1) + .... On smooth problems the cuts found with it pass
/// the stopping test at the first real sweep.
class ExtrapolatedMaps : public SweptMaps {
 public:
  ExtrapolatedMaps(Integrator& integrator, const Scheme& scheme, const Window& window);

  /// Whether a few evaluations cost well under one real sweep.
  static bool paysOff(const Scheme& scheme, const Hierarchy& hierarchy);

 private:
  void advance(Sweep sweep) override;

  int order_;
  std::vector<Index> stepCounts_;
};

}  // namespace TimeSchur::Details

#pragma once

#include <map>
#include <memory>
#include <utility>

#include "TimeSchur_ElementMaps.hpp"
#include "TimeSchur_FieldPropagator.hpp"

namespace TimeSchur::Details {

/// One rank's steps, and its coarse steps, linearized around one iterate. Matrices are made when
/// first used and kept up to the bound on stored Jacobians. Calls are collective in space only and
/// do not throw: what fails gives NaN.
class Tangents {
 public:
  /// `cuts` has the state at the end of each subdomain.
  Tangents(const FieldPropagator& field, Window window, SweptStages stages, PointValues cuts);

  const FieldPropagator& field() const { return field_; }
  const Window& window() const { return window_; }
  const Level& steps() const { return window_.steps; }
  const Level& cuts() const { return cuts_; }
  /// Segment s is the subdomain that ends on local cut cuts().firstEnd() + s.
  const Sweep& subdomains() const { return subdomains_; }

  /// Carries a state for each subdomain across it. After each step, or before it if transposed,
  /// visit(k, state) may read or change the state at local point k of level 0.
  void sweep(double* states, bool transposed,
             const std::function<void(Index k, double* state)>& visit = nullptr) const;
  /// Carries `columns` states across one subdomain.
  void cross(Index subdomain, double* states, int columns) const;
  /// Multiplies the state of each local step by that step's Phi alone.
  void applySteps(double* states, bool transposed) const;
  /// Carries `state` across the element that ends on local point k of `level`, in one coarse step.
  void coarseStep(const Level& level, Index k, double* state, bool transposed) const;

  /// y = inv(M + shift K) M x for a constant model. Collective; false on all ranks if it fails.
  bool applyShiftedInverse(double shift, const double* x, double* y) const;

  /// Whether two subdomains have the same map.
  bool areAlike(Index subdomain, Index other) const;
  /// Frees the stored matrices for a later iterate's.
  void release() const;

 private:
  using Key = std::pair<int, Index>;  // level and local point

  void apply(const Key& key, const StepRule& rule, const std::vector<StagePoint>& points,
             double* states, int columns, bool transposed) const;
  void applyFine(const StepRule& rule, Index step, double* states, int columns,
                 bool transposed) const;

  const FieldPropagator& field_;
  Window window_;
  Level cuts_;
  Sweep subdomains_;
  SweptStages stages_;
  PointValues iterate_;
  std::vector<StagePoint> anywhere_;  // for a constant model
  mutable std::map<Key, StepTangent> stored_;
  mutable Index room_;
};

}  // namespace TimeSchur::Details

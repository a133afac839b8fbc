#pragma once

#include <functional>
#include <string>
#include <vector>

#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

/// The constant M of M u' = f(t, u), ready for the kernels.
class MassMatrix {
 public:
  /// The identity.
  MassMatrix() = default;
  /// Throws InvalidInput if an entry is not finite.
  explicit MassMatrix(const ModelInfo& model);

  bool isSingular() const { return !constraints_.empty(); }
  /// By rows; null for the identity, and the inverse also if there is none.
  const double* matrix() const { return matrix_.data(); }
  const double* inverse() const { return inverse_.data(); }

  /// By columns, the derivative of the algebraic equations along the directions that M maps to
  /// zero, for a `jacobian` by rows. It is regular for a DAE of index 1.
  std::vector<double> algebraicBlock(const std::vector<double>& jacobian) const;
  int constraints() const { return static_cast<int>(constraints_.size()); }

  /// Why `state` at time `t` is off the algebraic equations; empty if it is on them.
  std::string inconsistency(const Propagator& model, double t,
                            const std::vector<double>& state) const;
  /// Moves `state` as near to them as Newton's method gets, and keeps M times it.
  void makeConsistent(const Propagator& model, double t, std::vector<double>& state) const;
  /// The same in the given `modes`.
  void makeConsistent(const Conditions& model, double t, const std::vector<double>& modes,
                      std::vector<double>& state) const;

  /// du/dt at a consistent `state` of `n` entries. What a DAE of higher index leaves open is 0.
  std::vector<double> slopeAt(const Conditions& model, double t, const std::vector<double>& modes,
                              const double* state, int n) const;

 private:
  /// linearize(u, f, jacobian)
  void solveConstraints(const std::function<void(const double*, double*, double*)>& linearize,
                        std::vector<double>& state) const;

  Array matrix_;
  Array inverse_;
  std::vector<std::vector<double>> constraints_;  // the w with w' M = 0, so that w' f = 0
  std::vector<std::vector<double>> freedoms_;     // the v with M v = 0
};

}  // namespace TimeSchur::Details

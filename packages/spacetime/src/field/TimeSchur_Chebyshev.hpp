#pragma once

#include <optional>
#include <vector>

#include "field/TimeSchur_ReducedMaps.hpp"

namespace TimeSchur::Details {

/// Carries a state of M u' + K u = 0 across a subdomain by products with A = inv(M) K, if the
/// eigenvalues of A lie near the imaginary axis, as those of waves do.
///
/// The subdomain's own steps are a function of A, which is expanded in the Chebyshev polynomials of
/// the interval from -i rho to i rho. That takes about rho T terms for the time T: fewer than the
/// steps if those resolve the highest frequency, and each much cheaper. All is collective in space.
class ChebyshevPropagator {
 public:
  /// Nothing if the spectrum does not fit, or if this rank's subdomains would take more than
  /// `budget` nanoseconds.
  static std::optional<ChebyshevPropagator> fit(const FieldTangents& tangents, double budget);

  /// Each term counts as a step.
  Work cross(Index subdomain, double* state) const;

 private:
  /// For each term, the weights from each point of the history to each.
  using Series = std::vector<DenseMatrix>;

  explicit ChebyshevPropagator(const FieldTangents& tangents);

  void multiply(const double* x, double* y) const;
  /// Calls visit(k, P(k) x) for k < `terms`, where P(k) = i^k T(k, A / (i rho)) is real.
  template <class Visit>
  void recur(const double* x, Index terms, const Visit& visit) const;
  std::vector<double> roughVector() const;
  void findRadius();
  bool staysBounded(Index terms) const;
  /// Empty if it does not converge within `mostTerms`.
  Series expand(const std::vector<EqualSteps>& runs, double mostTerms) const;

  SpatialModel& model_;
  int history_;
  SpatialOperator stiffness_;
  SpatialInverse inverseMass_;
  double radius_ = 0;
  std::vector<std::shared_ptr<const Series>> series_;  // of each subdomain
};

}  // namespace TimeSchur::Details

#pragma once

#include <functional>
#include <memory>

#include "krylov/TimeSchur_Krylov.hpp"
#include "spatial/TimeSchur_SpatialModel.hpp"
#include "steps/TimeSchur_StepLinearization.hpp"

namespace TimeSchur::Details {

/// A number and its derivatives by this rank's unknowns and by all parameters.
struct Slopes {
  double value = 0;
  std::vector<double> byState = {};
  std::vector<double> byParameter = {};
};

/// F(x_dot, x, t, p) = 0 at one p. The functions are collective in space.
struct FieldEquations {
  /// y = dF/dp x, or y = dF/dp' x summed over the ranks.
  using Product = std::function<void(const double* x, double* y, bool transposed)>;

  SpatialModel* model;
  const Krylov* krylov;  ///< On the ranks in space.
  int parameters;
  std::function<Product(const FieldPoint&)> byParameter;
  /// Unless empty, its integral is one more unknown, the last, which every rank has.
  std::function<Slopes(const FieldPoint&, bool withDerivatives)> integrand;
  bool hasLanes = false;  ///< Its solves are direct, so spare lanes cost next to nothing.
};

/// In one lane, with the model's own matrices and solver. Collective in space.
std::unique_ptr<StepLinearization> linearizeField(FieldEquations equations);

}  // namespace TimeSchur::Details

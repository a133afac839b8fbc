#pragma once

#include <functional>

#include "TimeSchur_LinearModel.hpp"
#include "spatial/TimeSchur_FunctionModel.hpp"

namespace TimeSchur::Details {

/// What makeLinearModel() gives is also this, so that the solvers can use its matrices.
class LinearSource {
 public:
  virtual ~LinearSource() = default;

  /// If `comm` has one rank in space.
  virtual SparseEquations onOneRank(const Communicator& comm) const = 0;
};

/// The load B s(t) of several inputs.
struct Loads {
  SparseMatrix transposed = SparseMatrix::fromTriplets(0, {});  ///< This rank's columns of B'.
  std::function<void(double t, double* s)> factors = nullptr;
};

/// makeLinearModel() with `loads` in place of the equations' own load.
Teuchos::RCP<const Thyra::ModelEvaluator<double>> makeLinearModel(LinearEquations equations,
                                                                  Loads loads);

}  // namespace TimeSchur::Details

#pragma once

#include "fit/TimeSchur_LeastSquares.hpp"

namespace TimeSchur::Details {

struct FitIterate {
  std::vector<double> x;
  NormalEquations normal;
};

/// The `given` list for ROL with its defaults. Throws InvalidInput for a key that it does not read.
Teuchos::ParameterList trustRegionSettings(const Teuchos::ParameterList& given);

/// Lowers the sum of squares from `start`, where it is finite, within the bounds of `problem`, by
/// ROL's trust region of Lin and More on the Gauss-Newton model. After each trial, `goesOn` gets
/// the best iterate, and whether that trial was rejected. Throws InvalidInput without ROL.
FitIterate descend(const FitProblem& problem, FitIterate start,
                   const std::function<NormalEquations(const std::vector<double>&)>& evaluate,
                   const std::function<bool(const FitIterate&, bool wasRejected)>& goesOn,
                   Teuchos::ParameterList rol);

}  // namespace TimeSchur::Details

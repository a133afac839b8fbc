#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <vector>

#include "sparse/TimeSchur_FieldLanes.hpp"

namespace TimeSchur::Details {

/// y = A x or A' x, in 1 or fieldLanes interleaved lanes. x and y may be the same.
using SpatialOperator = std::function<void(const double* x, double* y, int lanes, bool transposed)>;

/// The solver in space failed. A shorter step or a better iterate may cure that.
class SpatialSolveFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// About the sum of the magnitudes in each of this rank's rows of a matrix; null if not known.
using RowSizes = std::shared_ptr<const std::vector<double>>;

struct SpatialInverse {
  SpatialOperator apply;
  RowSizes rowSizes = nullptr;  ///< Of the matrix, not of its inverse.
  bool isExact = false;         ///< A trial has shown that a solve needs no refinement.
  /// In nanoseconds, as in Costs.
  double solveCost = 0;
  double factorCost = 0;
};

}  // namespace TimeSchur::Details

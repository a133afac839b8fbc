#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <vector>

namespace TimeSchur::Details {

/// y = A x or A' x, for columns that follow each other. x and y may be the same.
using SpatialOperator =
    std::function<void(const double* x, double* y, int columns, bool transposed)>;

/// The solver in space failed. A shorter step or a better iterate may cure that.
class SpatialSolveFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The sizes of this rank's rows of a matrix. Null if all of its rows are about alike.
using RowSizes = std::shared_ptr<const std::vector<double>>;

struct SpatialInverse {
  SpatialOperator apply;
  RowSizes rowSizes;  ///< Of the matrix, not of its inverse.
};

}  // namespace TimeSchur::Details

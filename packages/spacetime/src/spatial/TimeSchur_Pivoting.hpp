#pragma once

#include <memory>

#include "spatial/TimeSchur_SparseLU.hpp"

namespace TimeSchur::Details {

/// The size of a factorization.
struct Fill {
  double entries = 0;
  double operations = 0;
};

/// Amesos2's KLU2 on one square pattern, which it orders once for all matrices.
class Pivoting {
 public:
  explicit Pivoting(std::shared_ptr<const SparsePattern> pattern);
  ~Pivoting();

  const std::shared_ptr<const SparsePattern>& pattern() const { return pattern_; }

  /// If the pivots stay on the diagonal.
  Fill expectedFill() const;

  /// By threshold partial pivoting; null if the matrix is singular.
  std::shared_ptr<const Elimination> choose(const double* values);

 private:
  struct Analysis;

  std::shared_ptr<const SparsePattern> pattern_;
  std::vector<int> sources_;  // of the entries by columns
  SparsePattern byColumn_;
  std::unique_ptr<Analysis> analysis_;
};

}  // namespace TimeSchur::Details

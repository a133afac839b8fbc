#pragma once

#include <memory>
#include <vector>

namespace TimeSchur::Details {

class SparseFunction;

/// What a functor's own file compiles for the sparse solvers. All runs on the host, and passes on
/// what the functor throws.
class LargeFunctor {
 public:
  /// The vectors that one call of multiplyJacobian() takes.
  static constexpr int directions = 4;

  virtual ~LargeFunctor() = default;

  virtual int size() const = 0;

  /// As SparseFunction::evaluate().
  virtual void evaluate(int lanes, const double* t, const double* u, double* f) const = 0;

  /// products = df/du seeds, for `groups` blocks of size() x directions entries, each by rows.
  virtual void multiplyJacobian(double t, const double* u, int groups, const double* seeds,
                                double* products) const = 0;

  /// The unknowns that each component of f depends on; empty if the functor does not say.
  virtual std::vector<std::vector<int>> sparsity() const = 0;
};

/// `functor` with a sparse Jacobian, from one derivative for each colour of its columns. Throws
/// InvalidInput if its sparsity() names a column that does not exist.
std::shared_ptr<SparseFunction> withColouredJacobian(std::shared_ptr<const LargeFunctor> functor);

}  // namespace TimeSchur::Details

#include "thyra/TimeSchur_ThyraOperators.hpp"

#include <Thyra_MultiVectorBase.hpp>
#include <algorithm>

#include "thyra/TimeSchur_LocalEntries.hpp"

namespace TimeSchur::Details {

const ThyraOperators::Scratch& ThyraOperators::scratch(int columns) {
  if (scratch_.count(columns) == 0) {
    scratch_[columns] = {Thyra::createMembers(domain_, columns),
                         Thyra::createMembers(range_, columns)};
  }
  return scratch_[columns];
}

SpatialOperator ThyraOperators::applying(const Matrix& matrix, double factor) {
  transposes_ = transposes_ && matrix->opSupported(Thyra::TRANS);
  return [this, matrix, factor](const double* x, double* y, int lanes, bool transposed) {
    const Scratch& vectors = scratch(lanes);
    const Vectors& from = transposed ? vectors.range : vectors.domain;
    const Vectors& to = transposed ? vectors.domain : vectors.range;
    copyIn(x, *from);
    to->assign(0.0);  // Some operators scale the old entries by zero, which leaves a NaN.
    matrix->apply(transposed ? Thyra::TRANS : Thyra::NOTRANS, *from, to.ptr(), factor, 0);
    copyOut(*to, y);
  };
}

SpatialOperator ThyraOperators::solving(const Solver& solver) {
  transposes_ = transposes_ && solver->solveSupports(Thyra::TRANS);
  return [this, solver](const double* x, double* y, int lanes, bool transposed) {
    const Scratch& vectors = scratch(lanes);
    const Vectors& from = transposed ? vectors.domain : vectors.range;
    const Vectors& to = transposed ? vectors.range : vectors.domain;
    copyIn(x, *from);
    to->assign(0.0);
    const auto status =
        solver->solve(transposed ? Thyra::TRANS : Thyra::NOTRANS, *from, to.ptr(), Teuchos::null);
    if (status.solveStatus == Thyra::SOLVE_STATUS_UNCONVERGED)
      throw std::runtime_error("no convergence");
    copyOut(*to, y);
  };
}

SpatialOperator ThyraOperators::applying(const Thyra::PreconditionerBase<double>& preconditioner) {
  std::vector<SpatialOperator> factors;
  for (const Matrix& factor :
       {preconditioner.getLeftPrecOp(), preconditioner.getUnspecifiedPrecOp(),
        preconditioner.getRightPrecOp()}) {
    if (!factor.is_null()) factors.push_back(applying(factor, 1));
  }
  return [factors, size = Index{localSize(*domain_)}](const double* x, double* y, int lanes,
                                                      bool /*transposed*/) {
    if (x != y) std::copy_n(x, size * lanes, y);
    for (const SpatialOperator& factor : factors) factor(y, y, lanes, false);
  };
}

}  // namespace TimeSchur::Details

#pragma once

#include <Thyra_LinearOpWithSolveBase.hpp>
#include <Thyra_PreconditionerBase.hpp>
#include <map>

#include "spatial/TimeSchur_SpatialOperator.hpp"

namespace TimeSchur::Details {

/// Thyra's operators between a model's spaces, on plain arrays. They need this to stay alive.
class ThyraOperators {
 public:
  using Matrix = Teuchos::RCP<const Thyra::LinearOpBase<double>>;
  using Solver = Teuchos::RCP<const Thyra::LinearOpWithSolveBase<double>>;
  using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;

  ThyraOperators(Space domain, Space range)
      : domain_(std::move(domain)), range_(std::move(range)) {}

  /// Whether every operator so far can be transposed.
  bool transposes() const { return transposes_; }
  void noteNoTranspose() { transposes_ = false; }

  SpatialOperator applying(const Matrix& matrix, double factor);
  /// Throws if it does not converge.
  SpatialOperator solving(const Solver& solver);
  /// All its factors, one after the other. It has no transpose.
  SpatialOperator applying(const Thyra::PreconditionerBase<double>& preconditioner);

 private:
  using Vectors = Teuchos::RCP<Thyra::MultiVectorBase<double>>;
  struct Scratch {
    Vectors domain;
    Vectors range;
  };

  const Scratch& scratch(int columns);

  Space domain_, range_;
  bool transposes_ = true;
  std::map<int, Scratch> scratch_;
};

}  // namespace TimeSchur::Details

#pragma once

// The level-1 Schur complement of a Thyra::ModelEvaluator, for a Belos solve of the user's own.
//
// Vectors hold the states at the cuts, point 0 included, on a contiguous Map over all ranks: each
// rank has its entries of its cuts, one cut after the other.

#include "TimeSchur_Operators.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

namespace TimeSchur {
namespace Details {
struct LinearizedField;
}

/// S, with (S x)(0) = x(0) and (S x)(j) = x(j) - Phi(j) x(j - 1), never assembled: one apply is one
/// sweep of tangent solves through all subdomains. A solve in space that fails gives NaN.
class MatrixFreeSchurComplement final : public Operator {
 public:
  /// Takes what a SpaceTimeSolver takes, with a given grid. Collective; throws InvalidInput.
  MatrixFreeSchurComplement(const SpaceTimeComm& comm,
                            const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                            const Teuchos::ParameterList& parameters);

  void initialize() override;
  /// If the model's W and its solver have one. Needs compute().
  bool hasTransposeApply() const override { return canTranspose_; }

  /// The cuts about which the next compute() linearizes; zero if never set, which suits a linear
  /// model. They are copied, and must be distributed like the domain Map. Collective.
  void setCuts(const vector_type& cuts);
  /// The g for which the solution of S x = g is the next Newton iterate from `initialState`.
  /// Needs compute(); collective.
  Teuchos::RCP<vector_type> getRightHandSide(const Thyra::VectorBase<double>& initialState) const;
  /// The same from this rank's entries.
  Teuchos::RCP<vector_type> getRightHandSide(const std::vector<double>& initialState) const;
  /// The state at the final time in `cuts`, as this rank's entries. Collective.
  std::vector<double> getFinalState(const vector_type& cuts) const;

 private:
  friend class CoarsePropagator;

  void computeValues() override;
  Details::PointValues applyToValues(const Details::PointValues& x, bool transposed) const override;
  Details::PointValues valuesOf(const vector_type& cuts) const;

  SpaceTimeComm comm_;
  std::shared_ptr<const Details::Discretization> discretization_;
  std::shared_ptr<Details::PointValues> cuts_;
  std::shared_ptr<const Details::LinearizedField> linearized_;
  bool canTranspose_ = false;
};

/// About inv(S), by steps of the "Coarse Stepper" through all levels: a preconditioner for S.
class CoarsePropagator final : public Operator {
 public:
  explicit CoarsePropagator(Teuchos::RCP<const MatrixFreeSchurComplement> matrix);
  void initialize() override;
  bool hasTransposeApply() const override { return matrix_->hasTransposeApply(); }

 private:
  void computeValues() override;
  Details::PointValues applyToValues(const Details::PointValues& x, bool transposed) const override;

  Teuchos::RCP<const MatrixFreeSchurComplement> matrix_;
  std::shared_ptr<const Details::LinearizedField> linearized_;
};

}  // namespace TimeSchur

#pragma once

// What needs to know that a model's operators are Tpetra's.

#include <Teuchos_ParameterList.hpp>
#include <Thyra_LinearOpWithSolveFactoryBase.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>

namespace TimeSchur::Details {

/// Stratimikos's solver for `list`, with Ifpack2 among the preconditioners; KLU2 if it is empty.
/// Throws InvalidInput.
Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> stratimikosFactory(
    Teuchos::ParameterList list);

/// Null if `matrix` is not one.
Teuchos::RCP<const Tpetra::CrsMatrix<double>> crsMatrixOf(
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix);

Teuchos::RCP<Tpetra::CrsMatrix<double>> identityLike(const Tpetra::CrsMatrix<double>& matrix);

/// alpha I + beta `matrix`, which must be a Tpetra::CrsMatrix. Throws InvalidInput.
Teuchos::RCP<const Thyra::LinearOpBase<double>> shifted(
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix, double alpha, double beta);

}  // namespace TimeSchur::Details

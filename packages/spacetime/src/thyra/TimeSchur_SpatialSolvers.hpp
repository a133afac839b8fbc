#pragma once

// What needs to know that a model's operators are Tpetra's.

#include <Teuchos_ParameterList.hpp>
#include <Thyra_LinearOpWithSolveFactoryBase.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>

#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// Stratimikos's solver for `list`; KLU2 if it is empty. Belos is preconditioned by Ifpack2, unless
/// the list says otherwise or the model `hasPreconditioner`. Throws InvalidInput.
Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> stratimikosFactory(
    Teuchos::ParameterList list, bool hasPreconditioner = false);

/// Throws UnfitModel on all ranks in space if `factory` is for another type of matrix.
void requireFit(const Thyra::LinearOpWithSolveFactoryBase<double>& factory,
                const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix,
                const Communicator& comm);

/// Null if `matrix` is not one.
Teuchos::RCP<const Tpetra::CrsMatrix<double>> crsMatrixOf(
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix);

Teuchos::RCP<Tpetra::CrsMatrix<double>> identityLike(const Tpetra::CrsMatrix<double>& matrix);

/// alpha I + beta `matrix`, which must be a Tpetra::CrsMatrix.
Teuchos::RCP<const Thyra::LinearOpBase<double>> shifted(
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix, double alpha, double beta);

}  // namespace TimeSchur::Details

#pragma once

#include <Thyra_ModelEvaluator.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_Vector_fwd.hpp>
#include <functional>

namespace TimeSchur {

/// M u' + K u = s(t) b. The matrices are square and fill-complete, and all parts share one Map.
/// A model keeps them without copying, so they must not change while it is in use.
struct LinearEquations {
  Teuchos::RCP<const Tpetra::CrsMatrix<double>> stiffness;
  Teuchos::RCP<const Tpetra::CrsMatrix<double>> mass = Teuchos::null;  ///< The identity if null.
  Teuchos::RCP<const Tpetra::Vector<double>> load = Teuchos::null;     ///< Zero if null.
  std::function<double(double t)> loadFactor = nullptr;                ///< 1 if empty.
};

/// The equations as a ModelEvaluator, which the solvers know to be constant and linear. Collective;
/// throws InvalidInput.
Teuchos::RCP<const Thyra::ModelEvaluator<double>> makeLinearModel(LinearEquations equations);

}  // namespace TimeSchur

#include "thyra/TimeSchur_SpatialSolvers.hpp"

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "TimeSchur_InvalidInput.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_TrilinosVersions.hpp"

namespace TimeSchur::Details {

using Matrix = Tpetra::CrsMatrix<double>;

Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> stratimikosFactory(
    Teuchos::ParameterList list) {
  // Stratimikos's own defaults are solvers for Epetra.
  list.get("Linear Solver Type", "Amesos2");
  list.get("Preconditioner Type",
           list.get<std::string>("Linear Solver Type") == "Belos" ? "Ifpack2" : "None");
  Teuchos::RCP<Thyra::LinearOpWithSolveFactoryBase<double>> factory;
  const std::string error = messageOf([&] {
    Stratimikos::DefaultLinearSolverBuilder builder;
    // Later releases may know Ifpack2 already, and then refuse a second one.
    if (!builder.getValidParameters()->sublist("Preconditioner Types").isSublist("Ifpack2")) {
      builder.setPreconditioningStrategyFactory(
          Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>,
                                      Thyra::Ifpack2PreconditionerFactory<Matrix>>(),
          "Ifpack2");
    }
    builder.setParameterList(Teuchos::parameterList(list));
    factory = builder.createLinearSolveStrategy("");
  });
  if (!error.empty())
    throw InvalidInput("\"Linear Solver/Stratimikos\": " + withoutPreamble(error));
  const Teuchos::RCP<std::ostream> nowhere = Teuchos::rcp(new std::ostream(nullptr));
  if (!list.isSublist("Linear Solver Types") || factory->getVerbLevel() == Teuchos::VERB_DEFAULT) {
    factory->setVerbLevel(Teuchos::VERB_NONE);
    factory->setOStream(Teuchos::fancyOStream(nowhere));
  }
  return factory;
}

Teuchos::RCP<const Matrix> crsMatrixOf(
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix) {
  Teuchos::RCP<const Matrix> sparse;
  messageOf([&] {
    sparse = Teuchos::rcp_dynamic_cast<const Matrix>(
        Thyra::TpetraOperatorVectorExtraction<double>::getConstTpetraOperator(matrix));
  });
  return sparse;
}

Teuchos::RCP<Matrix> identityLike(const Matrix& matrix) {
  const auto rows = matrix.getRowMap();
  auto identity = Teuchos::rcp(new Matrix(rows, 1));
  for (int i = 0; i < localCount(*rows); ++i) {
    const auto row = rows->getGlobalElement(i);
    identity->insertGlobalValues(row, Teuchos::tuple(row), Teuchos::tuple(1.0));
  }
  identity->fillComplete(matrix.getDomainMap(), matrix.getRangeMap());
  return identity;
}

Teuchos::RCP<const Thyra::LinearOpBase<double>> shifted(
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix, double alpha, double beta) {
  const Teuchos::RCP<const Matrix> sparse = crsMatrixOf(matrix);
  if (sparse.is_null())
    throw InvalidInput(
        "Implicit steps of an explicit model need a W_op that is a Tpetra::CrsMatrix.");

  const Teuchos::RCP<const Tpetra::Operator<double>> sum =
      sparse->add(alpha, *identityLike(*sparse), beta, sparse->getDomainMap(),
                  sparse->getRangeMap(), Teuchos::null);
  return Thyra::createConstLinearOp(sum, matrix->range(), matrix->domain());
}

}  // namespace TimeSchur::Details

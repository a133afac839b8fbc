#include "thyra/TimeSchur_SpatialSolvers.hpp"

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "model/TimeSchur_UnfitModel.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_TrilinosVersions.hpp"

namespace TimeSchur::Details {

using Matrix = Tpetra::CrsMatrix<double>;

Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> stratimikosFactory(
    Teuchos::ParameterList list, bool hasPreconditioner) {
  // Stratimikos's own defaults are solvers for Epetra.
  list.get("Linear Solver Type", "Amesos2");
  const bool isIterative = list.get<std::string>("Linear Solver Type") == "Belos";
  list.get("Preconditioner Type", isIterative && !hasPreconditioner ? "Ifpack2" : "None");
  Teuchos::RCP<Thyra::LinearOpWithSolveFactoryBase<double>> factory;
  const std::string error = messageOf([&] {
    if (isIterative && list.isSublist("Linear Solver Types")) {
      // Thyra takes a tolerance of -1 if the solver has a sublist without one.
      Teuchos::ParameterList& belos = list.sublist("Linear Solver Types").sublist("Belos");
      belos.sublist("Solver Types")
          .sublist(belos.get("Solver Type", "Pseudo Block GMRES"))
          .get("Convergence Tolerance", 1e-8);
    }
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

void requireFit(const Thyra::LinearOpWithSolveFactoryBase<double>& factory,
                const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix,
                const Communicator& comm) {
  bool fits = false;
  // Some factories throw in place of a no, and others because they cannot tell.
  if (comm.anyInSpace(!messageOf([&] {
                         fits = factory.isCompatible(*Thyra::defaultLinearOpSource(matrix));
                       }).empty()))
    fits = messageOf([&] { Thyra::linearOpWithSolve(factory, matrix); }).empty();
  if (!comm.anyInSpace(!fits)) return;
  throw UnfitModel(text("The solver in space, ", factory.description(),
                        ", does not take the type of the model's W_op, ",
                        Teuchos::typeName(*matrix),
                        ". Choose its package and preconditioner to match: Amesos2 and Ifpack2 are "
                        "for Tpetra, and Amesos, AztecOO, Ifpack and ML for Epetra."));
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

  const Teuchos::RCP<const Tpetra::Operator<double>> sum =
      sparse->add(alpha, *identityLike(*sparse), beta, sparse->getDomainMap(),
                  sparse->getRangeMap(), Teuchos::null);
  return Thyra::createConstLinearOp(sum, matrix->range(), matrix->domain());
}

}  // namespace TimeSchur::Details

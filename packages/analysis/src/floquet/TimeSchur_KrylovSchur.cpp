#include "floquet/TimeSchur_Eigenvalues.hpp"

#ifdef TIMESCHUR_HAS_ANASAZI
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>

#include "krylov/TimeSchur_ArrayOperator.hpp"
#endif

namespace TimeSchur::Details {

#ifdef TIMESCHUR_HAS_ANASAZI

bool hasAnasazi() { return true; }

Spectrum leadingEigenvalues(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, int size,
                            const std::function<void(const double* x, double* y)>& apply,
                            const EigenvalueRequest& request, Multipliers* ritzValues) {
  using MultiVector = Tpetra::MultiVector<double>;
  using Operator = Tpetra::Operator<double>;
  const auto map = mapOfArrays(size, comm);
  const auto start = Teuchos::rcp(new MultiVector(map, request.blockSize));
  for (int c = 0; c < request.blockSize; ++c) {
    const auto column = start->getDataNonConst(c);
    for (int i = 0; i < size; ++i) column[i] = scatteredValue(Index{c} * size + i, comm->getRank());
  }
  const auto problem = Teuchos::rcp(new Anasazi::BasicEigenproblem<double, MultiVector, Operator>(
      Teuchos::rcp(new ArrayOperator(map, apply)), start));
  problem->setNEV(request.count);
  problem->setProblem();

  const auto unknowns = static_cast<Index>(map->getGlobalNumElements());
  const auto vectors = static_cast<int>(std::min<Index>(2 * request.count + 24, unknowns - 8));
  Teuchos::ParameterList list;
  list.set("Which", "LM")
      .set("Block Size", request.blockSize)
      .set("Num Blocks", vectors / request.blockSize)
      .set("Extra NEV Blocks", (vectors - request.count) / 3 / request.blockSize)
      .set("In Situ Restarting", true)  // The other way has no room for the extra blocks.
      .set("Step Size", 4)
      .set("Maximum Restarts", 30)
      .set("Convergence Tolerance", request.tolerance)
      .set("Relative Convergence Tolerance", request.isRelative)
      .set("Orthogonalization", "DGKS");
  Anasazi::BlockKrylovSchurSolMgr<double, MultiVector, Operator> manager(problem, list);
  manager.solve();

  Spectrum spectrum{{}, request.tolerance};
  for (const auto& value : problem->getSolution().Evals)
    spectrum.values.emplace_back(value.realpart, value.imagpart);
  sortByModulus(spectrum.values);
  if (ritzValues == nullptr) return spectrum;
  for (const auto& value : manager.getRitzValues())
    ritzValues->emplace_back(value.realpart, value.imagpart);
  return spectrum;
}

#else

bool hasAnasazi() { return false; }

Spectrum leadingEigenvalues(const Teuchos::RCP<const Teuchos::Comm<int>>& /*comm*/, int /*size*/,
                            const std::function<void(const double*, double*)>& /*apply*/,
                            const EigenvalueRequest& /*request*/, Multipliers* /*ritzValues*/) {
  return {};
}

#endif

}  // namespace TimeSchur::Details

#include "schur/TimeSchur_SolverInTime.hpp"

namespace TimeSchur::Details {

SolverInTime::SolverInTime(const Teuchos::Comm<int>& all, const LinearSettings& settings,
                           bool isLinear, bool assembles)
    : assembles_(assembles), general_(all.duplicate(), settings.belos) {
  // Belos's plain GMRES ends with one more sweep, for a true residual that Newton finds anyway.
  if (!isLinear || settings.belos.numParams() > 0) return;
  easy_.emplace(all.duplicate(), Teuchos::ParameterList()
                                     .set("Solver Type", "Block GMRES")
                                     .set("Flexible Gmres", true)
                                     .set("Num Blocks", 3)
                                     .set("Maximum Iterations", 3));
}

}  // namespace TimeSchur::Details

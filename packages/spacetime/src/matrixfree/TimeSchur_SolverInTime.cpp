#include "matrixfree/TimeSchur_SolverInTime.hpp"

namespace TimeSchur::Details {

Teuchos::ParameterList flexibleGmres() {
  return Teuchos::ParameterList().set("Solver Type", "Block GMRES").set("Flexible Gmres", true);
}

SolverInTime::SolverInTime(const Teuchos::Comm<int>& all, const LinearSettings& settings,
                           bool isLinear, bool assembles)
    : assembles_(assembles),
      mustIterate_(settings.type == LinearSettings::Type::Belos),
      general_(all.duplicate(), settings.belos) {
  if (!isLinear || settings.belos.numParams() > 0) return;
  shortGmres_.emplace(all.duplicate(),
                      flexibleGmres().set("Num Blocks", 3).set("Maximum Iterations", 3));
}

}  // namespace TimeSchur::Details

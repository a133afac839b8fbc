#pragma once

#include <Teuchos_DefaultMpiComm.hpp>

#include "Experiment.hpp"
#include "TimeSchur_Parameters.hpp"
#include "decks/TimeSchur_Override.hpp"

namespace TimeSchur::Experiments {

inline Teuchos::RCP<const Teuchos::Comm<int>> oneRank() {
  return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
}

inline Teuchos::ParameterList parametersOf(const Request& request) {
  Teuchos::ParameterList parameters;
  for (const std::string& setting : request.settings) {
    Details::applyOverride(parameters, setting, *getValidParameters());
  }
  return parameters;
}

}  // namespace TimeSchur::Experiments

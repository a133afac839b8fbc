#include "TimeSchur_Discretization.hpp"

#include <utility>

#include "TimeSchur_NoxSetup.hpp"

namespace TimeSchur::Details {

std::shared_ptr<Discretization> discretize(const Communicator& comm,
                                           std::shared_ptr<const Propagator> propagator,
                                           const Teuchos::ParameterList& parameters) {
  Settings settings = readSettings(parameters, propagator->info(), comm);
  checkNoxList(settings.nonlinear.nox, comm);
  return std::make_shared<Discretization>(
      Discretization{comm, std::move(propagator), std::move(settings)});
}

}  // namespace TimeSchur::Details

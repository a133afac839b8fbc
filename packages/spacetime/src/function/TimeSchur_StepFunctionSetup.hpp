#pragma once

#include "TimeSchur_SpaceTimeComm.hpp"
#include "function/TimeSchur_ArraySteps.hpp"
#include "model/TimeSchur_Discretization.hpp"

namespace TimeSchur::Details {

/// Collective. Throws InvalidInput on every rank if the parameters or the functions are unfit.
std::shared_ptr<Discretization> discretizeSteps(const SpaceTimeComm& comms,
                                                const ArraySteps& functions,
                                                const Teuchos::ParameterList& parameters);

}  // namespace TimeSchur::Details

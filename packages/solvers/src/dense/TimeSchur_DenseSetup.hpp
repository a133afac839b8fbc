#pragma once

#include <memory>

#include "model/TimeSchur_Discretization.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

/// A functor with its settings. Collective. Throws InvalidInput on every rank if the parameters are
/// unfit for it.
std::shared_ptr<Discretization> discretize(const Communicator& comm,
                                           std::shared_ptr<const Propagator> kernels,
                                           const Teuchos::ParameterList& parameters);

}  // namespace TimeSchur::Details

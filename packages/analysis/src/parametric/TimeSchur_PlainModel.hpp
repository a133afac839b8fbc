#pragma once

// The models of a Solver, which have no parameters and no response, as ParametricModels.

#include <functional>
#include <memory>

#include "flow/TimeSchur_ParametricModel.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

using Discretize =
    std::function<std::shared_ptr<const Discretization>(const Teuchos::ParameterList&)>;

std::shared_ptr<ParametricModel> plainModelOf(std::shared_ptr<const Propagator> kernels,
                                              const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                                              const Teuchos::ParameterList& parameters);

/// For a ModelEvaluator or a step function. Collective; throws InvalidInput.
std::shared_ptr<ParametricModel> plainModelOf(Discretize discretize,
                                              const Teuchos::ParameterList& parameters);

}  // namespace TimeSchur::Details

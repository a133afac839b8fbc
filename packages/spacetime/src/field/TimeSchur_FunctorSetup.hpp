#pragma once

#include <memory>

#include "model/TimeSchur_Discretization.hpp"
#include "sparse/TimeSchur_SparseMatrix.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

/// A functor with the dense or the sparse solvers, whichever suit its size and the parameters.
/// Collective. Throws InvalidInput on every rank.
std::shared_ptr<Discretization> discretizeFunctor(const Communicator& comm,
                                                  std::shared_ptr<const Propagator> kernels,
                                                  const Teuchos::ParameterList& parameters);

/// Nothing for the identity. Throws InvalidInput.
std::optional<SparseMatrix> sparseMassOf(const ModelInfo& model);

}  // namespace TimeSchur::Details

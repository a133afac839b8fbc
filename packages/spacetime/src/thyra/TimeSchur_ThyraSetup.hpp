#pragma once

#include <Thyra_ModelEvaluator.hpp>
#include <memory>

#include "TimeSchur_SpaceTimeComm.hpp"
#include "model/TimeSchur_Discretization.hpp"
#include "schur/TimeSchur_FieldSetup.hpp"

namespace TimeSchur::Details {

/// Collective. Throws InvalidInput on every rank unless `space` fits the communicators.
FieldShape shapeOf(const Thyra::VectorSpaceBase<double>& space, const Communicator& comm);

/// With a FieldModel. Collective. Throws InvalidInput on every rank if the parameters or the model
/// are unfit.
std::shared_ptr<Discretization> discretizeField(
    const SpaceTimeComm& comms, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const Teuchos::ParameterList& parameters);

}  // namespace TimeSchur::Details

#pragma once

#include <Thyra_ModelEvaluator.hpp>
#include <functional>
#include <memory>

#include "TimeSchur_SpaceTimeComm.hpp"
#include "matrixfree/TimeSchur_FieldSetup.hpp"
#include "model/TimeSchur_Discretization.hpp"

namespace TimeSchur::Details {

/// Collective. Throws InvalidInput on every rank unless `space` fits the communicators.
FieldShape shapeOf(const Thyra::VectorSpaceBase<double>& space, const Communicator& comm);

class FieldModel;
class SpatialModel;
using MakeFieldModel = std::function<std::shared_ptr<FieldModel>(
    std::unique_ptr<SpatialModel>, const FieldShape&, const Settings&)>;

/// With a FieldModel, from `make` if there is one. Collective. Throws InvalidInput on every rank if
/// the parameters or the model are unfit.
std::shared_ptr<Discretization> discretizeField(
    const SpaceTimeComm& comms, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const Teuchos::ParameterList& parameters, const MakeFieldModel& make = nullptr);

}  // namespace TimeSchur::Details

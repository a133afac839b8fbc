#include "thyra/TimeSchur_ThyraSetup.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "field/TimeSchur_FieldModel.hpp"

#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_LinearSource.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"
#include "thyra/TimeSchur_ThyraModel.hpp"

namespace TimeSchur::Details {
namespace {

/// Our own linear model needs no Thyra where a rank has all of it.
std::unique_ptr<SpatialModel> spatialModelOf(
    const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model, const Communicator& comm,
    const Settings& settings, Index mostStored) {
  const auto* linear = dynamic_cast<const LinearSource*>(model.get());
  if (linear != nullptr && comm.sizeInSpace() == 1 &&
      settings.linear.stratimikos.numParams() == 0) {
    return std::make_unique<FunctionModel>(linear->onOneRank(comm), comm, true, mostStored,
                                           settings.direction);
  }
  const Scheme& scheme = settings.stepper.scheme;
  return std::make_unique<ThyraModel>(
      model, comm,
      ThyraModel::Options{settings.linear.stratimikos,
                          settings.linear.isConstantLinear || linear != nullptr, mostStored,
                          settings.direction, scheme.isExplicit(), scheme.solvesConstraints()});
}

}  // namespace

FieldShape shapeOf(const Thyra::VectorSpaceBase<double>& space, const Communicator& comm) {
  FieldShape shape;
  comm.refuseTogether([&] {
    shape.size = localSize(space);
    shape.unknowns = space.dim();
    const int ranks = communicatorOf(space)->getSize();
    if (ranks != comm.sizeInSpace()) {
      throw InvalidInput(text("The model lives on ", ranks, " ranks, but the SpaceTimeComm has ",
                              comm.sizeInSpace(), " in space. Build the model on its space()."));
    }
  });
  double extremes[] = {static_cast<double>(shape.size), -static_cast<double>(shape.size)};
  comm.maxInTime(extremes, 2);
  shape.largestPart = static_cast<Index>(comm.max(shape.size));
  comm.refuseTogether([&] {
    if (extremes[0] != -extremes[1])
      throw InvalidInput("The model is distributed differently in different groups of ranks.");
    if (shape.largestPart == 0) throw InvalidInput("The model has no unknowns.");
  });
  return shape;
}

std::shared_ptr<Discretization> discretizeField(
    const SpaceTimeComm& comms, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const Teuchos::ParameterList& parameters, const MakeFieldModel& make) {
  const Communicator comm(comms.time(), comms.space());
  comm.refuseTogether([&] {
    if (model.is_null()) throw InvalidInput("The model is null.");
  });
  const FieldShape shape = shapeOf(*model->get_x_space(), comm);
  const Settings settings = readFieldSettings(parameters, comm);

  std::unique_ptr<SpatialModel> spatial;
  comm.refuseTogether(
      [&] { spatial = spatialModelOf(model, comm, settings, mostStoredFor(settings, shape)); });
  std::shared_ptr<FieldModel> inTime;
  comm.refuseTogether([&] {
    inTime = make ? make(std::move(spatial), shape, settings)
                  : std::make_shared<FieldModel>(*comms.all(), *comms.space(), std::move(spatial),
                                                 shape, settings);
  });
  return std::make_shared<Discretization>(Discretization{comm, inTime, settings});
}

}  // namespace TimeSchur::Details

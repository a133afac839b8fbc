// Checks a ModelEvaluator against its parameters, and chooses the solver in time.

#include <cmath>

#include "TimeSchur_ConstantLinear.hpp"
#include "TimeSchur_FieldPropagator.hpp"
#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_LocalEntries.hpp"
#include "TimeSchur_Message.hpp"
#include "TimeSchur_NoxSetup.hpp"
#include "TimeSchur_Planner.hpp"

namespace TimeSchur::Details {
namespace {

ModelInfo describe(const Thyra::ModelEvaluator<double>* model, const Communicator& comm) {
  ModelInfo info;
  info.isField = true;
  comm.refuseTogether([&] {
    if (model == nullptr) throw InvalidInput("The model is null.");
    info.size = localSize(*model->get_x_space());
    const int ranks = communicatorOf(*model->get_x_space())->getSize();
    if (ranks != comm.sizeInSpace()) {
      throw InvalidInput(text("The model lives on ", ranks, " ranks, but the SpaceTimeComm has ",
                              comm.sizeInSpace(), " in space. Build the model on its space()."));
    }
  });
  double extremes[] = {static_cast<double>(info.size), -static_cast<double>(info.size)};
  comm.maxInTime(extremes, 2);
  info.largestPart = static_cast<Index>(comm.max(info.size));
  comm.refuseTogether([&] {
    if (extremes[0] != -extremes[1])
      throw InvalidInput("The model is distributed differently in different groups of ranks.");
    if (info.largestPart == 0) throw InvalidInput("The model has no unknowns.");
  });
  return info;
}

void checkHierarchy(const Settings& settings, const Communicator& comm) {
  if (settings.hierarchy.ranksInSpace.value_or(comm.sizeInSpace()) != comm.sizeInSpace()) {
    throw InvalidInput(text("\"Hierarchy/Ranks in Space\" is ", *settings.hierarchy.ranksInSpace,
                            ", but the SpaceTimeComm has ", comm.sizeInSpace(), "."));
  }
  if (settings.nonlinear.schurLevel > 1)
    throw InvalidInput("\"Nonlinear Solver/Schur Level\" must be 1 for a sparse problem.");
  if (settings.nonlinear.strategy == Strategy::NewtonSchur && settings.hierarchy.levels == 1) {
    throw InvalidInput(
        "\"Hierarchy/Levels\" must be at least 2 for \"Newton-Schur\" on a sparse problem.");
  }
}

/// The blocks of two iterates on level 1, those above, and the maps that pass between ranks.
double directBytes(const Settings& settings, const ModelInfo& info, Index unknowns, int ranks) {
  const Index window = largestWindow(settings, Strategy::NonlinearSchur, info, ranks, false);
  const Index steps = settings.errorControl ? window : std::min(settings.grid.steps(), window);
  const Hierarchy hierarchy = chooseHierarchy(settings.hierarchy, steps, info, ranks, 2);
  double blocks = 6;
  for (int level = 1; level < hierarchy.levels(); ++level)
    blocks += 2 * static_cast<double>(divideUp(hierarchy.elements(level), ranks) + 2);
  return blocks * sizeof(double) *
         std::pow(static_cast<double>(settings.stepper.scheme.history * unknowns), 2);
}

LinearSettings::Type solverInTime(const Settings& settings, const ModelInfo& info, Index unknowns,
                                  int ranks) {
  using Type = LinearSettings::Type;
  const LinearSettings& linear = settings.linear;
  const double bytes = directBytes(settings, info, unknowns, ranks);
  const Index width = settings.stepper.scheme.history * unknowns;
  const bool fits = bytes <= linear.directBytes && width < 46000;  // its square fits an int
  if (linear.type == Type::Direct && !fits && settings.nonlinear.strategy != Strategy::Sequential) {
    throw InvalidInput(text("The direct solver would need ", std::ceil(bytes / (1 << 20)),
                            " MiB of memory on a rank for ", unknowns,
                            " unknowns, and \"Linear Solver/Direct Memory\" is ",
                            linear.directBytes / (1 << 20),
                            ". Take the \"Type\" \"Belos\", or fewer subdomains."));
  }
  if (linear.type != Type::Automatic) return linear.type;
  return width <= 200 && fits && linear.belos.numParams() == 0 ? Type::Direct : Type::Belos;
}

}  // namespace

std::shared_ptr<Discretization> discretizeField(
    const SpaceTimeComm& comms, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const Teuchos::ParameterList& parameters) {
  const Communicator comm(comms.time(), comms.space());
  ModelInfo info = describe(model.get(), comm);
  const Settings settings = readSettings(parameters, info, comm);
  checkNoxList(settings.nonlinear.nox, comm);
  info.isLinear = settings.linear.isConstantLinear ||
                  dynamic_cast<const ConstantLinear*>(model.get()) != nullptr;

  Settings resolved = settings;
  comm.refuseTogether([&] {
    checkHierarchy(settings, comm);
    resolved.linear.type = solverInTime(settings, info, model->get_x_space()->dim(), comm.size());
  });
  std::shared_ptr<FieldPropagator> propagator;
  comm.refuseTogether([&] {
    propagator = std::make_shared<FieldPropagator>(comms, comm, model, info, resolved);
    const bool onlyEvaluates =
        settings.stepper.scheme.isExplicit() &&
        chooseStrategy(settings, info, comm.size()).strategy == Strategy::Sequential;
    if (!propagator->model().hasJacobian() && !onlyEvaluates) {
      throw InvalidInput(
          "The model gives no W_op, so it allows only explicit steppers and the \"Sequential\" "
          "strategy.");
    }
  });
  return std::make_shared<Discretization>(Discretization{comm, propagator, settings});
}

}  // namespace TimeSchur::Details

#include "function/TimeSchur_StepFunctionSetup.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "function/TimeSchur_StepFunctionModel.hpp"
#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_ThyraSetup.hpp"

namespace TimeSchur::Details {
namespace {

std::string choiceIn(const Teuchos::ParameterList& list, const std::string& sublist,
                     const std::string& key, const std::string& otherwise) {
  const bool isGiven = list.isSublist(sublist) && list.sublist(sublist).isType<std::string>(key);
  return isGiven ? list.sublist(sublist).get<std::string>(key) : otherwise;
}

/// Trust regions, tensor methods and steepest descent need the gradient J' F.
void refuseTransposes(const Teuchos::ParameterList& nox) {
  const auto refuse = [](const std::string& choice) {
    throw InvalidInput(text("\"Nonlinear Solver/NOX\" asks for \"", choice,
                            "\", which needs a transposed tangent, and a step function has none. "
                            "Take Newton's direction with a line search."));
  };
  if (nox.isType<std::string>("Nonlinear Solver")) {
    const auto& solver = nox.get<std::string>("Nonlinear Solver");
    if (solver.find("Trust Region") != std::string::npos || solver == "Tensor Based")
      refuse(solver);
  }
  const std::string direction = choiceIn(nox, "Direction", "Method", "Newton");
  if (direction == "Steepest Descent" || direction == "Quasi-Newton" || direction == "Tensor")
    refuse(direction);
}

void checkSettings(const Teuchos::ParameterList& parameters, const Settings& settings) {
  if (settings.errorControl) {
    throw InvalidInput(
        "A step function has no error control. Give \"Time Step Control\" a grid, such as by "
        "\"Number of Time Steps\".");
  }
  if (parameters.isSublist("Tempus") && parameters.sublist("Tempus").numParams() > 0) {
    throw InvalidInput(
        "The step function is the stepper. Give \"Time Step Control\" in place of \"Tempus\".");
  }
  if (choiceIn(parameters, "Stepper", "Stepper Type", "Automatic") != "Automatic")
    throw InvalidInput("The step function is the stepper. Remove the sublist \"Stepper\".");
  if (choiceIn(parameters, "Linear Solver", "Coarse Stepper", "Automatic") != "Automatic") {
    throw InvalidInput(
        "\"Linear Solver/Coarse Stepper\" needs the equations. Remove it, and give the step "
        "function a coarseStep.");
  }
  if (settings.linear.stratimikos.numParams() > 0) {
    throw InvalidInput(
        "A step function does its own solves in space. Remove \"Linear Solver/Stratimikos\".");
  }
  refuseTransposes(settings.nonlinear.nox);
}

ArraySteps reversed(ArraySteps functions) {
  const auto turn = [](auto& function) {
    if (function)
      function = [function](double t0, double t1, auto... rest) { function(-t0, -t1, rest...); };
  };
  turn(functions.step);
  turn(functions.tangent);
  turn(functions.coarseStep);
  return functions;
}

}  // namespace

std::shared_ptr<Discretization> discretizeSteps(const SpaceTimeComm& comms,
                                                const ArraySteps& functions,
                                                const Teuchos::ParameterList& parameters) {
  const Communicator comm(comms.time(), comms.space());
  comm.refuseTogether([&] {
    if (functions.space.is_null()) throw InvalidInput("The step function's space is null.");
    if (!functions.step) throw InvalidInput("The step function's step is empty.");
  });
  const Index given = (functions.tangent ? 1 : 0) + (functions.coarseStep ? 2 : 0);
  if (comm.min(given) != -comm.min(-given))
    throw InvalidInput("The step function has a tangent or a coarseStep on some ranks only.");
  const FieldShape shape = shapeOf(*functions.space, comm);
  Settings settings = readFieldSettings(parameters, comm);
  comm.refuseTogether([&] { checkSettings(parameters, settings); });
  settings.asUsed->remove("Stepper");
  std::shared_ptr<StepFunctionModel> model;
  comm.refuseTogether([&] {
    model = std::make_shared<StepFunctionModel>(
        comms, comm, settings.direction > 0 ? functions : reversed(functions), shape, settings);
  });
  return std::make_shared<Discretization>(Discretization{comm, model, settings});
}

}  // namespace TimeSchur::Details

#include "settings/TimeSchur_Settings.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Parameters.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "settings/TimeSchur_Sections.hpp"
#include "settings/TimeSchur_TempusList.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur {

Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() {
  static const Teuchos::RCP<const Teuchos::ParameterList> valid = [] {
    auto list = Teuchos::parameterList("TimeSchur");
    Details::ListBuilder root(*list);
    defineTimeSection(root.sublist("Time Step Control", "The time span and its grid."));
    defineStepperSection(root.sublist("Stepper", "The time integrator."));
    defineHierarchySection(root.sublist("Hierarchy", "The nested partitions of time."));
    defineNonlinearSection(root.sublist("Nonlinear Solver", "How the steps are solved for."));
    defineLinearSection(
        root.sublist("Linear Solver", "How the linear systems of sparse problems are solved."));
    root.foreignSublist("Tempus",
                        "Tempus's own list, in place of \"Time Step Control\" and \"Stepper\".");
    return list;
  }();
  return valid;
}

namespace Details {
namespace {

void checkStepper(const Settings& settings) {
  const Stepper& stepper = settings.stepper;

  if (settings.errorControl && stepper.scheme.history > 1) {
    throw InvalidInput(
        text("Error control needs a one-step method, and \"", stepper.name,
             "\" is not one. Give \"Number of Time Steps\", or take \"Radau IIA\"."));
  }
}

void checkLevels(const Settings& settings) {
  const NonlinearSettings& nonlinear = settings.nonlinear;
  const std::optional<int>& levels = settings.hierarchy.levels;
  if (nonlinear.strategy == Strategy::NonlinearSchur && levels && *levels <= nonlinear.schurLevel) {
    throw InvalidInput(text("\"Hierarchy/Levels\" is ", *levels, ", but \"Nonlinear Schur\" on ",
                            "\"Schur Level\" ", nonlinear.schurLevel, " needs at least ",
                            nonlinear.schurLevel + 1, " levels."));
  }
}

Settings readOnThisRank(Teuchos::ParameterList parameters) {
  const std::string tempusWarning = translateTempus(parameters, false).warning;
  Settings settings;
  settings.asUsed =
      std::make_shared<Teuchos::ParameterList>(validated(parameters, *getValidParameters()));
  Teuchos::ParameterList& list = *settings.asUsed;
  readTimeSection(list.sublist("Time Step Control"), settings);
  settings.stepper = readStepperSection(list.sublist("Stepper"), settings.errorControl);
  settings.stepper.makesConsistent =
      list.sublist("Stepper").get<std::string>("Initial Condition Consistency") == "Consistent";
  settings.hierarchy = readHierarchySection(list.sublist("Hierarchy"));
  settings.nonlinear = readNonlinearSection(list.sublist("Nonlinear Solver"));
  settings.linear = readLinearSection(list.sublist("Linear Solver"));

  settings.warning += tempusWarning;

  checkStepper(settings);
  checkLevels(settings);
  if (settings.nonlinear.linearization != Linearization::Newton ||
      settings.nonlinear.schurLevel > 1)
    settings.reasonToIterate = "the parameters ask for an outer iteration";
  return settings;
}

}  // namespace

void refusePicard(const Settings& settings) {
  const Linearization linearization = settings.nonlinear.linearization;
  if (linearization != Linearization::Picard && linearization != Linearization::PicardNewton)
    return;
  throw InvalidInput(
      "\"Nonlinear Solver/Linearization\" asks for Picard's iteration, but the model has no "
      "splitting f = A(t, u) u + b(t). Take \"Newton\", or give the model a function `picard`.");
}

std::string unfitForConstraints(const Stepper& stepper) {
  return text("The mass matrix is singular, which the stepper \"", stepper.name,
              stepper.scheme.starter != nullptr ? "\" with this \"Start Up Stepper Type" : "",
              "\" cannot handle. Take one that is stiffly accurate with no explicit stage, such as "
              "\"Backward Euler\", \"BDF\", \"Radau IIA\" or \"SDIRK 2 Stage 2nd order\".");
}

Settings readSettings(const Teuchos::ParameterList& parameters, const Communicator& comm) {
  Settings settings;
  comm.refuseTogether([&] { settings = readOnThisRank(parameters); });
  return settings;
}

}  // namespace Details
}  // namespace TimeSchur

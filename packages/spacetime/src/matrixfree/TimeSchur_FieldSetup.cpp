#include "matrixfree/TimeSchur_FieldSetup.hpp"

#include <algorithm>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "nonlinear/TimeSchur_NoxSetup.hpp"
#include "planning/TimeSchur_Planner.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

void checkHierarchy(const Settings& settings, const Communicator& comm) {
  if (settings.hierarchy.ranksInSpace.value_or(comm.sizeInSpace()) != comm.sizeInSpace()) {
    throw InvalidInput(
        text("\"Hierarchy/Ranks in Space\" is ", *settings.hierarchy.ranksInSpace,
             ", but the model is on ", comm.sizeInSpace(),
             ". A SpaceTimeComm sets that; of the decks, only Matrix Market is divided in space."));
  }
  if (settings.nonlinear.schurLevel > 1)
    throw InvalidInput("\"Nonlinear Solver/Schur Level\" must be 1 for a sparse problem.");
  if (settings.nonlinear.strategy == Strategy::NewtonSchur && settings.hierarchy.levels == 1) {
    throw InvalidInput(
        "\"Hierarchy/Levels\" must be at least 2 for \"Newton-Schur\" on a sparse problem.");
  }
}

/// The blocks of two iterates on level 1, those above, and the maps that pass between ranks.
double directBytes(const Settings& settings, const Costs& costs, Index width, int ranks) {
  const Index window = largestWindow(settings, Strategy::NonlinearSchur, costs, ranks,
                                     settings.errorControl.has_value());
  const Index steps = settings.errorControl ? window : std::min(settings.grid.steps(), window);
  const Hierarchy hierarchy = chooseHierarchy(settings.hierarchy, steps, costs, ranks, 2);
  double blocks = 6;
  for (int level = 1; level < hierarchy.levels(); ++level)
    blocks += 2 * static_cast<double>(divideUp(hierarchy.elements(level), ranks) + 2);
  return blocks * sizeof(double) * std::pow(static_cast<double>(width), 2);
}

}  // namespace

Index mostStoredFor(const Settings& settings, const FieldShape& shape) {
  return settings.linear.storedJacobians.value_or(
      std::clamp<Index>(1000000 / shape.largestPart, 4, 1024));
}

Settings readFieldSettings(const Teuchos::ParameterList& parameters, const Communicator& comm) {
  Settings settings = readSettings(parameters, comm);
  comm.refuseTogether([&] {
    refusePicard(settings);
    checkHierarchy(settings, comm);
  });
  checkNoxList(settings.nonlinear.nox, comm);
  if (settings.reasonToIterate.empty() && settings.linear.type != LinearSettings::Type::Automatic)
    settings.reasonToIterate = "the parameters name a solver in time";
  return settings;
}

bool assemblesSchurComplement(const Settings& settings, const Costs& costs, Index width,
                              int ranks) {
  using Type = LinearSettings::Type;
  const LinearSettings& linear = settings.linear;
  const double bytes = directBytes(settings, costs, width, ranks);
  const bool fits = bytes <= linear.directBytes && width < 46000;  // its square fits an int
  if (linear.type == Type::Direct && !fits && settings.nonlinear.strategy != Strategy::Sequential) {
    throw InvalidInput(text("The direct solver would need ", std::ceil(bytes / (1 << 20)),
                            " MiB of memory on a rank for ", width,
                            " unknowns, and \"Linear Solver/Direct Memory\" is ",
                            linear.directBytes / (1 << 20),
                            ". Take the \"Type\" \"Belos\", or fewer subdomains."));
  }
  if (linear.type != Type::Automatic) return linear.type == Type::Direct;
  return fits && linear.belos.numParams() == 0;
}

}  // namespace TimeSchur::Details

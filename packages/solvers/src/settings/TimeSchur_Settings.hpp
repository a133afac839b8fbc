#pragma once

#include <Teuchos_ParameterList.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "grid/TimeSchur_TimeGrid.hpp"
#include "steppers/TimeSchur_Scheme.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

enum class Strategy { Automatic, NewtonSchur, NonlinearSchur, Sequential };
enum class DeviceChoice { Automatic, Cpu, Gpu };
enum class Linearization { Newton, Picard, PicardNewton, Anderson };

/// The name of a strategy in a ParameterList.
std::string nameOf(Strategy strategy);

/// For the local error of each component: relative |u| + absolute.
struct ErrorTolerances {
  double relative = 0;
  double absolute = 0;
  bool lowersAbsolute = false;  ///< As ErrorScale says.
  /// For a prediction, which need not follow a decay: the least absolute tolerance.
  std::optional<double> roughAbsolute = std::nullopt;
  int integral = -1;  ///< As in StepTolerances.
};

struct Stepper {
  std::string name;
  Scheme scheme;
  bool makesConsistent = false;  ///< The initial state of a DAE.
  bool mayAlternate = false;     ///< With an explicit pair, where the problem is not stiff.
};

struct HierarchySettings {
  std::optional<int> levels;
  std::vector<Index> ratios;  ///< None: automatic. One: for every level.
  bool balancesUpperLevels = false;
  std::optional<int> ranksInSpace;
  DeviceChoice device = DeviceChoice::Automatic;
};

struct NonlinearSettings {
  Strategy strategy = Strategy::Automatic;
  int schurLevel = 1;
  Linearization linearization = Linearization::Newton;
  double newtonSwitch = 0;
  bool reusesJacobian = true;
  bool stopsWhenStalled = false;  ///< If some points have converged.
  bool finishesPrefix = false;    ///< Goes on iterating before a point that has failed.
  double relativeTolerance = 0;
  double absoluteTolerance = 0;
  std::optional<double> residualTolerance;  ///< Replaces the test on the update.
  double localTolerance = 0;
  int maximumIterations = 0;
  bool predictsGuess = true;
  bool adaptsWindows = true;
  std::optional<Index> maximumWindowSteps;
  Teuchos::ParameterList nox;
};

struct LinearSettings {
  enum class Type { Automatic, Direct, Belos };
  Type type = Type::Automatic;
  bool isConstantLinear = false;
  Scheme coarseScheme;
  bool reducesModel = false;  ///< If it is constant and linear.
  std::optional<Index> storedJacobians;
  double directBytes = 0;
  Teuchos::ParameterList belos;
  Teuchos::ParameterList stratimikos;
};

/// A validated ParameterList as plain data.
struct Settings {
  std::shared_ptr<Teuchos::ParameterList> asUsed;  ///< Copies share it, as it is slow to copy.
  /// -1 for a solve backward in time. The solver's time, which is that of the grid, is the user's
  /// times this.
  double direction = 1;
  TimeGrid grid;  ///< Under error control, one step across the whole span.
  std::optional<ErrorTolerances> errorControl;
  double longestStep = 0;  ///< Under error control.
  Index mostSteps = 0;     ///< Under error control.
  Stepper stepper;

  HierarchySettings hierarchy;
  NonlinearSettings nonlinear;
  LinearSettings linear;
  /// How the parameters ask "Automatic" to iterate, whatever it costs; empty if they do not.
  std::string reasonToIterate;
  std::string warning;  ///< About keys that have no effect.

  double finalTime() const { return grid.time(grid.steps()); }
  /// From the solver's time to the user's, or back.
  double signedTime(double t) const { return direction > 0 ? t : 0 - t; }
};

/// Collective. Throws InvalidInput on every rank if any rank's list is unfit for every model.
Settings readSettings(const Teuchos::ParameterList& parameters, const Communicator& comm);

/// For a model without a splitting. Throws InvalidInput if the settings need one.
void refusePicard(const Settings& settings);

/// The message for a stepper that cannot handle a singular mass matrix.
std::string unfitForConstraints(const Stepper& stepper);

/// The entry's number, or nothing while it holds its keyword.
template <class Number>
std::optional<Number> optionalNumber(const Teuchos::ParameterList& list, const std::string& name) {
  if (list.isType<Number>(name)) return list.get<Number>(name);
  return std::nullopt;
}

}  // namespace TimeSchur::Details

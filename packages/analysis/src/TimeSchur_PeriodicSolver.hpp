#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Tpetra_Operator_fwd.hpp>
#include <memory>
#include <vector>

#include "TimeSchur_Event.hpp"
#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_ModelKernels.hpp"
#include "TimeSchur_PeriodicResult.hpp"
#include "TimeSchur_SpaceTimeComm.hpp"
#include "TimeSchur_StepFunction.hpp"

namespace Thyra {
template <class Scalar>
class ModelEvaluator;
}

namespace TimeSchur {

/// Finds the solution with u(t0 + T) = u(t0), and its Floquet multipliers. T is the time span, or
/// with "Periodic/Period" set to "Unknown" the period of an autonomous orbit, which the span
/// guesses. docs/periodic.md has the method.
///
/// It takes the models and the parameters of a Solver or a SpaceTimeSolver, and a sublist
/// "Periodic". All is collective, with the same arguments on every rank; a state is a rank's own
/// entries. Misuse throws InvalidInput. Copies share all.
class PeriodicSolver {
 public:
  /// For a functor, in a file that includes TimeSchur_Analysis.hpp.
  template <class Model>
  PeriodicSolver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Model& model,
                 const Teuchos::ParameterList& parameters)
      : PeriodicSolver(comm, compileKernels(model), parameters) {}
  /// The same for a model that is compiled already.
  PeriodicSolver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, ModelKernels kernels,
                 const Teuchos::ParameterList& parameters);
  /// For a ModelEvaluator on comm.space().
  PeriodicSolver(const SpaceTimeComm& comm,
                 const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                 const Teuchos::ParameterList& parameters);
  /// For your own stepper, whose tangents come from differences.
  template <class Vector>
  PeriodicSolver(const SpaceTimeComm& comm, const StepFunction<Vector>& function,
                 const Teuchos::ParameterList& parameters);

  /// Whether the result has the trajectory of one period.
  void keepTrajectory(bool keep = true);
  /// As for a Solver.
  void setSwitchTimes(const std::vector<double>& times);
  /// As for a Solver, but what is due at the final time fires at the initial time.
  void setEvents(const std::vector<Event>& events);

  /// From a guess of the state at the initial time. If there is no periodic solution, or no
  /// isolated one, the result says so.
  PeriodicResult solve(const std::vector<double>& guess);

  /// I - dPhi/du for the map Phi across one period, at the solution of the last solve(), which must
  /// have converged. It is the Schur complement of the cyclic system on its one cut, over the ranks
  /// in space, and serves until the next solve().
  Teuchos::RCP<const Tpetra::Operator<double>> schurComplement();

 private:
  struct Implementation;
  std::shared_ptr<Implementation> implementation_;
};

}  // namespace TimeSchur

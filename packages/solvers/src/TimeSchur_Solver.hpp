#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_Describable.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>
#include <functional>
#include <memory>
#include <vector>

#include "TimeSchur_Event.hpp"
#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_ModelKernels.hpp"
#include "TimeSchur_Parameters.hpp"
#include "TimeSchur_Result.hpp"

namespace TimeSchur {
namespace Details {
struct Discretization;
}  // namespace Details

/// Solves M u' = f(t, u) in parallel in time.
///
/// Construction and solve() are collective over the communicator, of which the solver keeps a
/// private duplicate. Every rank passes the same model, parameters and initial state, and sets the
/// same options. One solver serves one thread at a time.
class Solver : public Teuchos::Describable {
 public:
  /// Receives each time window once it has converged, in time order, on every rank. The first
  /// window includes the initial point. An exception on any rank fails the solve on all.
  using Observer = std::function<void(const Trajectory& window)>;
  /// Receives the result so far after each window, on every rank: all but its verdict, history,
  /// trajectory and costs. False on any rank stops the solve, unless it has reached the final time.
  /// An exception fails it.
  using Monitor = std::function<bool(const Result& soFar)>;

  /// `model` is a functor, as compileKernels() takes.
  /// Throws InvalidInput if `parameters` does not fit getValidParameters() or the model.
  template <class Model>
  Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Model& model,
         const Teuchos::ParameterList& parameters)
      : Solver(comm, compileKernels(model), parameters) {}

  /// The same for a model that is compiled already.
  Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, ModelKernels kernels,
         const Teuchos::ParameterList& parameters);

  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver() override;

  /// Whether Result::trajectory is filled. Off by default, as it takes memory for every step.
  void keepTrajectory(bool keep = true);
  /// Each replaces the one before; an empty function removes it.
  void setObserver(Observer observer);
  void setMonitor(Monitor monitor);

  /// The times, in any order, at which the model jumps or kinks, such as the rows of a Table. Error
  /// control ends a step at each, and evaluates the model only on that step's side. A given grid
  /// stays as it is. Each replaces the list before it, and throws InvalidInput. Collective.
  void setSwitchTimes(const std::vector<double>& times);
  void setEvents(const std::vector<Event>& events);

  /// Starts the iterations from an earlier solution, on any grid, in place of the prediction. It
  /// must come from a solver on the same ranks. Throws InvalidInput if its size is another.
  /// Collective.
  void setInitialGuess(const Trajectory& guess);
  /// Goes back to the "Initial Guess" of the parameters.
  void clearInitialGuess();

  /// Integrates from `initialState` over the time grid. Failure to converge is reported in the
  /// result, and the solver can be used again. Throws InvalidInput for an unusable initial state.
  Result solve(const std::vector<double>& initialState);

  /// The ends of the span that solve() integrates over.
  double getInitialTime() const;
  double getFinalTime() const;
  /// The parameters as used, with the defaults filled in and the types of getValidParameters().
  const Teuchos::ParameterList& getParameterList() const;
  std::string description() const override;

 protected:
  /// For SpaceTimeSolver; this class is not for users to derive from.
  explicit Solver(std::shared_ptr<const Details::Discretization> discretization);

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace TimeSchur

#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_Describable.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>
#include <functional>
#include <memory>
#include <vector>

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Parameters.hpp"
#include "TimeSchur_Result.hpp"

namespace TimeSchur {
namespace Details {
class Propagator;
struct Discretization;
/// Defined in TimeSchur_ModelPropagator.hpp, which TimeSchur.hpp includes. Only files that hand
/// over a model pay for compiling the kernels.
template <class Model>
std::shared_ptr<const Propagator> makePropagator(const Model& model);
}  // namespace Details

/// Solves M u' = f(t, u) in parallel in time.
///
/// Construction and solve() are collective over the communicator, of which the solver keeps a
/// private duplicate. Every rank passes the same model, parameters and initial state.
class Solver : public Teuchos::Describable {
 public:
  /// Receives each time window once it has converged, in time order, on every rank. The first
  /// window includes the initial point. An exception on any rank fails the solve on all.
  using Observer = std::function<void(const Trajectory& window)>;
  /// Receives the result so far after each window, on every rank: all but its message, history,
  /// trajectory and costs. False on any rank stops the solve.
  using Monitor = std::function<bool(const Result& soFar)>;

  /// Copies `model`, a Kokkos functor as docs/library.md describes.
  /// Throws InvalidInput if `parameters` does not fit getValidParameters() or the model.
  template <class Model>
  Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Model& model,
         const Teuchos::ParameterList& parameters)
      : Solver(comm, Details::makePropagator(model), parameters) {}

  Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
         std::shared_ptr<const Details::Propagator> propagator,
         const Teuchos::ParameterList& parameters);

  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver() override;

  /// Whether Result::trajectory is filled. Off by default, when memory does not grow with the
  /// steps between the cuts.
  void keepTrajectory(bool keep = true);
  void setObserver(Observer observer);
  void setMonitor(Monitor monitor);

  /// Starts the iterations from an earlier solution, on any grid, in place of the prediction. It
  /// must come from a solver on the same ranks. Throws InvalidInput if its size is another.
  /// Collective.
  void setInitialGuess(const Trajectory& guess);
  void clearInitialGuess();

  /// Integrates from `initialState` over the time grid. Failure to converge is reported in the
  /// result, and the solver can be used again. Throws InvalidInput for an unusable initial state.
  Result solve(const std::vector<double>& initialState);

  double getInitialTime() const;
  double getFinalTime() const;
  /// The parameters as used, with the defaults filled in.
  const Teuchos::ParameterList& getParameterList() const;
  std::string description() const override;

 protected:
  explicit Solver(std::shared_ptr<const Details::Discretization> discretization);

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace TimeSchur

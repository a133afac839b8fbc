#pragma once

#include <Thyra_ModelEvaluator.hpp>
#include <Thyra_VectorBase.hpp>

#include "TimeSchur_Solver.hpp"
#include "TimeSchur_SpaceTimeComm.hpp"
#include "TimeSchur_StepFunction.hpp"

namespace TimeSchur {
namespace Details {
struct ArraySteps;
}

/// A Solver for a StepFunction, or for a Thyra::ModelEvaluator: f(x_dot, x, t) = 0 if it takes
/// x_dot, or else x_dot = f(x, t). Each state, in the result and the trajectory too, is this rank's
/// entries in the order of the model's Map. What is collective is so over the whole SpaceTimeComm.
class SpaceTimeSolver final : public Solver {
 public:
  /// `model` lives on comm.space(), distributed alike in every group, and is kept.
  /// Throws InvalidInput if the parameters or the model are unfit.
  SpaceTimeSolver(const SpaceTimeComm& comm,
                  const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                  const Teuchos::ParameterList& parameters);
  /// The same for your own stepper, which needs a given grid.
  template <class Vector>
  SpaceTimeSolver(const SpaceTimeComm& comm, const StepFunction<Vector>& function,
                  const Teuchos::ParameterList& parameters);

  using Solver::solve;
  /// The same from a vector of the model's x space.
  Result solve(const Thyra::VectorBase<double>& initialState);
  Result solve(const Tpetra::Vector<double>& initialState);

  /// A state as a vector of the model. Not collective in time.
  Teuchos::RCP<Thyra::VectorBase<double>> toVector(const std::vector<double>& state) const;
  /// The same if the model's space is Tpetra's; throws InvalidInput if not.
  Teuchos::RCP<Tpetra::Vector<double>> toTpetraVector(const std::vector<double>& state) const;

 private:
  SpaceTimeSolver(const Details::ArraySteps& functions, const SpaceTimeComm& comm,
                  const Teuchos::ParameterList& parameters);

  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space_;
};

/// Compares the model's W at (x, t) with finite differences of f, by x and by x_dot apart. Returns
/// what is wrong, or an empty string. Collective over the model's communicator.
std::string checkJacobian(const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                          const Thyra::VectorBase<double>& x, double t = 0);

}  // namespace TimeSchur

#include "TimeSchur_PeriodicSolver.hpp"

#include "function/TimeSchur_StepFunctionSetup.hpp"
#include "krylov/TimeSchur_ArrayOperator.hpp"
#include "parametric/TimeSchur_PlainModel.hpp"
#include "periodic/TimeSchur_PeriodicFlow.hpp"
#include "thyra/TimeSchur_ThyraSetup.hpp"

namespace TimeSchur {

using Teuchos::ParameterList;
using Values = std::vector<double>;

struct PeriodicSolver::Implementation {
  /// `plainModel` makes the model from the solver's part of the parameters.
  template <class Make>
  static std::shared_ptr<Implementation> of(ParameterList parameters, const Make& plainModel,
                                            Teuchos::RCP<const Teuchos::Comm<int>> space) {
    const Details::PeriodicSettings settings = Details::takePeriodicSettings(parameters);
    return std::make_shared<Implementation>(
        std::make_shared<Details::PeriodicModel>(plainModel(parameters), settings, space));
  }

  explicit Implementation(const std::shared_ptr<Details::PeriodicModel>& own)
      : model(own), flow(own), periodic(*own, flow) {
    model->begin({});  // refuses now what a solve would
  }

  std::shared_ptr<Details::PeriodicModel> model;
  Details::Flow flow;
  Details::PeriodicFlow periodic;
  bool keepsTrajectory = false;
  bool hasSolution = false;
};

PeriodicSolver::PeriodicSolver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                               ModelKernels kernels, const ParameterList& parameters)
    : implementation_(Implementation::of(
          parameters,
          [&](const ParameterList& rest) {
            return Details::plainModelOf(std::move(kernels.propagator_), comm, rest);
          },
          Teuchos::null)) {}

PeriodicSolver::PeriodicSolver(const SpaceTimeComm& comm,
                               const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                               const ParameterList& parameters) {
  const Details::Discretize discretize = [comm, model](const ParameterList& list) {
    return Details::discretizeField(comm, model, list);
  };
  implementation_ = Implementation::of(
      parameters,
      [&](const ParameterList& rest) { return Details::plainModelOf(discretize, rest); },
      comm.space());
}

template <class Vector>
PeriodicSolver::PeriodicSolver(const SpaceTimeComm& comm, const StepFunction<Vector>& function,
                               const ParameterList& parameters) {
  const Details::Discretize discretize =
      [comm, steps = Details::onArrays(function)](const ParameterList& list) {
        return Details::discretizeSteps(comm, steps, list);
      };
  implementation_ = Implementation::of(
      parameters,
      [&](const ParameterList& rest) { return Details::plainModelOf(discretize, rest); },
      comm.space());
}

template PeriodicSolver::PeriodicSolver(const SpaceTimeComm&,
                                        const StepFunction<Tpetra::Vector<double>>&,
                                        const ParameterList&);
template PeriodicSolver::PeriodicSolver(const SpaceTimeComm&,
                                        const StepFunction<Thyra::VectorBase<double>>&,
                                        const ParameterList&);

void PeriodicSolver::keepTrajectory(bool keep) { implementation_->keepsTrajectory = keep; }

void PeriodicSolver::setSwitchTimes(const Values& times) {
  implementation_->periodic.schedule.switchTimes = [times](const Values&) { return times; };
}

void PeriodicSolver::setEvents(const std::vector<Event>& events) {
  implementation_->periodic.schedule.events = [events](const Values&) { return events; };
}

PeriodicResult PeriodicSolver::solve(const Values& guess) {
  Implementation& own = *implementation_;
  own.hasSolution = false;
  PeriodicResult result = own.periodic.solve({}, guess);
  if (result.solve.converged && own.keepsTrajectory) {
    const Result traced = own.periodic.trace();
    if (!traced.converged) return {traced};
    result.solve.trajectory = traced.trajectory;
  }
  own.hasSolution = result.solve.converged;
  return result;
}

Teuchos::RCP<const Tpetra::Operator<double>> PeriodicSolver::schurComplement() {
  const std::shared_ptr<Implementation> own = implementation_;
  if (!own->hasSolution) throw InvalidInput("There is no periodic solution to linearize about.");
  own->periodic.linearize();
  const int size = own->model->traits().unknowns;
  const auto product = [own, size](bool transposed) {
    return [own, size, transposed](const double* x, double* y) {
      const Values image = own->periodic.map().monodromy({x, x + size}, transposed);
      for (int i = 0; i < size; ++i) y[i] = x[i] - image[i];
    };
  };
  return Teuchos::rcp(new Details::ArrayOperator(
      Details::mapOfArrays(size, own->model->ranksInSpace()), product(false),
      own->model->whyNoAdjoint().empty() ? Details::ArrayOperator::Apply(product(true)) : nullptr));
}

}  // namespace TimeSchur

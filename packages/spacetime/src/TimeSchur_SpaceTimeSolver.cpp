#include "TimeSchur_SpaceTimeSolver.hpp"

#include <Thyra_TpetraThyraWrappers.hpp>
#include <algorithm>

#include "function/TimeSchur_StepFunctionSetup.hpp"
#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"
#include "thyra/TimeSchur_ThyraSetup.hpp"

namespace TimeSchur {

SpaceTimeSolver::SpaceTimeSolver(const SpaceTimeComm& comm,
                                 const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                                 const Teuchos::ParameterList& parameters)
    : Solver(Details::discretizeField(comm, model, parameters)), space_(model->get_x_space()) {}

template <class Vector>
SpaceTimeSolver::SpaceTimeSolver(const SpaceTimeComm& comm, const StepFunction<Vector>& function,
                                 const Teuchos::ParameterList& parameters)
    : SpaceTimeSolver(Details::onArrays(function), comm, parameters) {}

template SpaceTimeSolver::SpaceTimeSolver(const SpaceTimeComm&,
                                          const StepFunction<Tpetra::Vector<double>>&,
                                          const Teuchos::ParameterList&);
template SpaceTimeSolver::SpaceTimeSolver(const SpaceTimeComm&,
                                          const StepFunction<Thyra::VectorBase<double>>&,
                                          const Teuchos::ParameterList&);

SpaceTimeSolver::SpaceTimeSolver(const Details::ArraySteps& functions, const SpaceTimeComm& comm,
                                 const Teuchos::ParameterList& parameters)
    : Solver(Details::discretizeSteps(comm, functions, parameters)), space_(functions.space) {}

Result SpaceTimeSolver::solve(const Tpetra::Vector<double>& initialState) {
  std::vector<double> entries(initialState.getLocalLength());
  std::copy_n(initialState.getData().get(), entries.size(), entries.begin());
  return solve(entries);
}

Result SpaceTimeSolver::solve(const Thyra::VectorBase<double>& initialState) {
  return solve(Details::localEntries(initialState));
}

Teuchos::RCP<Thyra::VectorBase<double>> SpaceTimeSolver::toVector(
    const std::vector<double>& state) const {
  const int size = Details::localSize(*space_);
  if (state.size() != static_cast<std::size_t>(size)) {
    throw InvalidInput(Details::text("The state has ", state.size(),
                                     " entries, but this rank holds ", size, " of the model's."));
  }
  auto vector = Thyra::createMember(space_);
  Details::copyIn(state.data(), *vector);
  return vector;
}

Teuchos::RCP<Tpetra::Vector<double>> SpaceTimeSolver::toTpetraVector(
    const std::vector<double>& state) const {
  using Vector = Tpetra::Vector<double>;
  using Wrapper = Thyra::TpetraVector<double, Vector::local_ordinal_type,
                                      Vector::global_ordinal_type, Vector::node_type>;
  const auto wrapper = Teuchos::rcp_dynamic_cast<Wrapper>(toVector(state));
  if (wrapper.is_null())
    throw InvalidInput("The model's vectors are not Tpetra's. Use toVector().");
  return wrapper->getTpetraVector();
}

}  // namespace TimeSchur

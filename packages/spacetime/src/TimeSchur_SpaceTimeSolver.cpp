#include "TimeSchur_SpaceTimeSolver.hpp"

#include "spatial/TimeSchur_LocalEntries.hpp"
#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_ThyraModel.hpp"

namespace TimeSchur {

SpaceTimeSolver::SpaceTimeSolver(const SpaceTimeComm& comm,
                                 const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                                 const Teuchos::ParameterList& parameters)
    : Solver(Details::discretizeField(comm, model, parameters)), space_(model->get_x_space()) {}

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

}  // namespace TimeSchur

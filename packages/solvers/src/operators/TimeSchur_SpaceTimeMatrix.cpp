#include <Tpetra_Import.hpp>
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "schur/TimeSchur_AssembledSystem.hpp"

#include "TimeSchur_Operators.hpp"
#include "dense/TimeSchur_DenseSetup.hpp"
#include "operators/TimeSchur_Linearization.hpp"
#include "operators/TimeSchur_TpetraBridge.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur {

using Details::PointValues;
using Details::text;

SpaceTimeMatrix::SpaceTimeMatrix(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                                 ModelKernels kernels, const Teuchos::ParameterList& parameters)
    : LevelMatrix("SpaceTimeMatrix"),
      discretization_(
          discretize(Details::Communicator(comm), std::move(kernels.propagator_), parameters)),
      trajectory_(std::make_shared<PointValues>()),
      offsets_(std::make_shared<PointValues>()) {
  if (discretization_->settings.errorControl) {
    throw InvalidInput(
        "The operators need a grid. Give \"Time Step Control/Number of Time Steps\", \"Initial "
        "Time Step\" or \"Time Points\".");
  }
}

void SpaceTimeMatrix::initialize() {
  const Details::Discretization& self = *discretization_;
  setLevel(wholeWindow(self).steps, self.model->traits().width());
  if (trajectory_->isAllocated()) return;
  *trajectory_ = level_->makeValues(blockSize());
  trajectory_->fill(0);
}

void SpaceTimeMatrix::setTrajectory(const vector_type& trajectory) {
  if (!isInitialized()) initialize();
  const auto map = getDomainMap();
  if (trajectory.getGlobalLength() != map->getGlobalNumElements()) {
    throw InvalidInput(text("TimeSchur::SpaceTimeMatrix::setTrajectory: got ",
                            trajectory.getGlobalLength(), " entries, but ", level_->lastPoint() + 1,
                            " time points with ", blockSize(), " each make ",
                            map->getGlobalNumElements(), "."));
  }
  if (map->isSameAs(*trajectory.getMap())) {
    *trajectory_ = Details::toPointValues(trajectory, blockSize()).on(level_->device());
    return;
  }
  vector_type own(map);
  own.doImport(trajectory, Tpetra::Import<>(trajectory.getMap(), map), Tpetra::INSERT);
  *trajectory_ = Details::toPointValues(own, blockSize()).on(level_->device());
}

void SpaceTimeMatrix::computeValues() {
  const Details::Discretization& self = *discretization_;
  Details::Integrator integrator(*self.model, self.comm);
  const Details::Window window{self.settings.grid, 0, *level_};
  const Details::MapValues values =
      self.model->maps(integrator, window, 0, {})->evaluate(*trajectory_, Details::Tangent::Newton);
  system_ = std::static_pointer_cast<const Details::AssembledSystem>(values.jacobian);

  *offsets_ = offsetsOf(*trajectory_, values).on(Details::host());

  std::string error = integrator.error();
  for (Index k = level_->firstEnd(); k < offsets_->points() && error.empty(); ++k) {
    if (Details::allFinite(offsets_->at(k), blockSize())) continue;
    error = text("the step to t = ",
                 self.settings.signedTime(self.settings.grid.time(level_->points().begin + k)),
                 " is singular or not finite at the given trajectory");
  }
  error = self.comm.firstMessage(error);
  if (!error.empty())
    throw std::runtime_error("TimeSchur::SpaceTimeMatrix::compute: " + error + ".");
}

Teuchos::RCP<Operator::vector_type> SpaceTimeMatrix::getRightHandSide(
    const std::vector<double>& initialState) const {
  require(isComputed(), "getRightHandSide()", "compute()");
  const PointValues g = startingFrom(initialState, *offsets_, *level_, *discretization_);
  auto result = Teuchos::rcp(new vector_type(getRangeMap(), false));
  updateFromPointValues(1, g, 0, *result);
  return result;
}

}  // namespace TimeSchur

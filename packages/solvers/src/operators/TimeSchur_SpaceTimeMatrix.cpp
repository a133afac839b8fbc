#include <Tpetra_Import.hpp>
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "TimeSchur_AssembledSystem.hpp"
#include "TimeSchur_ElementMaps.hpp"
#include "TimeSchur_Message.hpp"
#include "TimeSchur_Operators.hpp"
#include "TimeSchur_Planner.hpp"
#include "TimeSchur_TpetraBridge.hpp"

namespace TimeSchur {

using Details::PointValues;
using Details::text;

struct Details::Discretization {
  Communicator comm;
  std::shared_ptr<const Propagator> propagator;
  Settings settings;
  PointValues trajectory;
  PointValues offsets;  ///< g, but for the initial state
};

SpaceTimeMatrix::SpaceTimeMatrix(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                                 std::shared_ptr<const Details::Propagator> propagator,
                                 const Teuchos::ParameterList& parameters)
    : LevelMatrix("SpaceTimeMatrix") {
  const Details::Communicator own(comm);
  Details::Settings settings = readSettings(parameters, propagator->info(), own);
  discretization_ = std::make_shared<Details::Discretization>(
      Details::Discretization{own, std::move(propagator), std::move(settings), {}, {}});
}

void SpaceTimeMatrix::initialize() {
  Details::Discretization& self = *discretization_;
  const Details::ModelInfo& model = self.propagator->info();
  const auto hierarchy = std::make_shared<Details::Hierarchy>(chooseHierarchy(
      self.settings.hierarchy, self.settings.grid.steps(), model, self.comm.size(), 2));
  setLevel({self.comm, hierarchy, 0}, self.settings.scheme.history * model.size);
  if (self.trajectory.isAllocated()) return;
  self.trajectory = level_->makeValues(blockSize());
  self.trajectory.fill(0);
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
    discretization_->trajectory = Details::toPointValues(trajectory, blockSize());
    return;
  }
  vector_type own(map);
  own.doImport(trajectory, Tpetra::Import<>(trajectory.getMap(), map), Tpetra::INSERT);
  discretization_->trajectory = Details::toPointValues(own, blockSize());
}

void SpaceTimeMatrix::computeValues() {
  Details::Discretization& self = *discretization_;
  Details::Integrator integrator(self.propagator, self.settings.nonlinear.localTolerance);
  const Details::Window window{self.settings.grid, 0, *level_};
  const Details::MapValues values = Details::SweptMaps(integrator, self.settings.scheme, window, 0)
                                        .evaluate(self.trajectory, Details::Tangent::Newton);
  system_ = std::static_pointer_cast<const Details::AssembledSystem>(values.jacobian);

  // g(j) = step(u(j - 1)) - Phi(j) u(j - 1) = (K u)(j) - u(j) + step(u(j - 1))
  self.offsets = self.trajectory.sameShape();
  system_->apply(self.trajectory, self.offsets, Details::Direction::Forward);
  self.offsets.assign(1, self.offsets, -1, self.trajectory);
  self.offsets.assign(1, self.offsets, 1, values.ends);

  std::string error = integrator.error().empty() ? "" : "the model threw: " + integrator.error();
  for (Index k = level_->firstEnd(); k < self.offsets.points() && error.empty(); ++k) {
    if (Details::allFinite(self.offsets.at(k), blockSize())) continue;
    error = text("the step to t = ", self.settings.grid.time(level_->points().begin + k),
                 " is singular or not finite at the given trajectory");
  }
  error = self.comm.firstMessage(error);
  if (!error.empty())
    throw std::runtime_error("TimeSchur::SpaceTimeMatrix::compute: " + error + ".");
}

Teuchos::RCP<Operator::vector_type> SpaceTimeMatrix::getRightHandSide(
    const std::vector<double>& initialState) const {
  require(isComputed(), "getRightHandSide()", "compute()");
  const Details::Discretization& self = *discretization_;
  const int size = self.propagator->info().size;
  checkInitialState(initialState, self.propagator->info(), self.comm);
  const PointValues g = self.offsets.copy();
  for (int i = 0; i < level_->firstEnd() * blockSize(); ++i) g.data()[i] = initialState[i % size];
  auto result = Teuchos::rcp(new vector_type(getRangeMap(), false));
  updateFromPointValues(1, g, 0, *result);
  return result;
}

}  // namespace TimeSchur

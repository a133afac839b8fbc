#include "TimeSchur_SpaceTimeOperators.hpp"

#include <algorithm>
#include <stdexcept>

#include "field/TimeSchur_FieldMaps.hpp"
#include "matrixfree/TimeSchur_CoarseCycle.hpp"
#include "operators/TimeSchur_Linearization.hpp"
#include "operators/TimeSchur_TpetraBridge.hpp"
#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"
#include "thyra/TimeSchur_ThyraSetup.hpp"

namespace TimeSchur {

using Details::Direction;
using Details::PointValues;

struct Details::LinearizedField {
  std::shared_ptr<const Discretization> discretization;
  PointValues cuts;
  MapValues values;
  std::shared_ptr<const Tangents> tangents;
};

namespace {

const Details::FieldModel& fieldOf(const Details::Discretization& discretization) {
  return static_cast<const Details::FieldModel&>(*discretization.model);
}

/// Applies `action` to each column of `x`, which has them side by side for each entry.
template <class Action>
PointValues byColumn(const PointValues& shape, const PointValues& x, const Action& action) {
  const PointValues input = shape.sameShape();
  const PointValues output = shape.sameShape();
  PointValues y = x.sameShape();
  for (int c = 0; c < x.width(); ++c) {
    for (Index i = 0; i < x.points(); ++i) input.data()[i] = x.at(i)[c];
    action(input, output);
    for (Index i = 0; i < x.points(); ++i) y.at(i)[c] = output.data()[i];
  }
  return y;
}

}  // namespace

MatrixFreeSchurComplement::MatrixFreeSchurComplement(
    const SpaceTimeComm& comm, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const Teuchos::ParameterList& parameters)
    : Operator("MatrixFreeSchurComplement"),
      comm_(comm),
      discretization_(Details::discretizeField(comm, model, parameters)) {
  const Details::Settings& settings = discretization_->settings;
  if (settings.errorControl || settings.hierarchy.levels == 1)
    throw InvalidInput("The Schur complement needs a given grid and at least 2 levels.");
  const int width = discretization_->model->traits().width();
  cuts_ =
      std::make_shared<PointValues>(wholeWindow(*discretization_).steps.at(1).makeValues(width));
  cuts_->fill(0);
}

void MatrixFreeSchurComplement::initialize() {
  const auto map = contiguousMap(Details::Communicator(comm_.all()), cuts_->size(), 1);
  setMaps(map, map, 1);
}

PointValues MatrixFreeSchurComplement::valuesOf(const vector_type& cuts) const {
  if (!getDomainMap()->isCompatible(*cuts.getMap())) {
    throw InvalidInput(Details::text("TimeSchur::MatrixFreeSchurComplement: got a vector of ",
                                     cuts.getGlobalLength(),
                                     " entries that is not on the operator's Map of ",
                                     getDomainMap()->getGlobalNumElements(), "."));
  }
  PointValues values = cuts_->sameShape();
  std::copy_n(Details::toPointValues(cuts, 1).data(), values.size(), values.data());
  return values;
}

void MatrixFreeSchurComplement::setCuts(const vector_type& cuts) {
  if (!isInitialized()) initialize();
  *cuts_ = valuesOf(cuts);
}

void MatrixFreeSchurComplement::computeValues() {
  const Details::Discretization& self = *discretization_;
  const Details::FieldModel& field = fieldOf(self);
  const Details::Window window = wholeWindow(self);
  std::vector<double> start(cuts_->width());
  window.steps.at(1).broadcast(*cuts_, 0, start.data());
  field.inspect(self.settings.grid.time(0), start);
  Details::Integrator integrator(*self.model, self.comm);
  Details::FieldMaps maps(field, integrator, window, 1, {}, false);
  const Details::MapValues values = maps.evaluate(*cuts_, Details::Tangent::Newton);
  const bool isFinite = std::all_of(values.ends.data(), values.ends.data() + values.ends.size(),
                                    [](double x) { return std::isfinite(x); });
  const std::string error = self.comm.firstMessage(!integrator.error().empty() ? integrator.error()
                                                   : isFinite                  ? ""
                                                              : "a step fails at the given cuts");
  if (!error.empty())
    throw std::runtime_error("TimeSchur::MatrixFreeSchurComplement::compute: " + error + ".");
  linearized_ = std::make_shared<Details::LinearizedField>(
      Details::LinearizedField{discretization_, *cuts_, values, maps.tangents()});

  // A step's matrices show whether the model can transpose.
  if (maps.level().localElements() > 0)
    maps.tangents()->coarseStep(maps.level(), maps.level().firstEnd(), cuts_->copy().data(), false);
  canTranspose_ = self.comm.all(field.spatial().transposes());
}

PointValues MatrixFreeSchurComplement::applyToValues(const PointValues& x, bool transposed) const {
  return byColumn(*cuts_, x, [&](const PointValues& input, const PointValues& output) {
    linearized_->values.jacobian->apply(input, output,
                                        transposed ? Direction::Transposed : Direction::Forward);
  });
}

Teuchos::RCP<Operator::vector_type> MatrixFreeSchurComplement::getRightHandSide(
    const Thyra::VectorBase<double>& initialState) const {
  return getRightHandSide(Details::localEntries(initialState));
}

Teuchos::RCP<Operator::vector_type> MatrixFreeSchurComplement::getRightHandSide(
    const std::vector<double>& initialState) const {
  require(isComputed(), "getRightHandSide()", "compute()");
  const PointValues g =
      startingFrom(initialState, offsetsOf(linearized_->cuts, linearized_->values),
                   linearized_->tangents->cuts(), *discretization_);
  const PointValues entries(g.size(), 1);
  std::copy_n(g.data(), g.size(), entries.data());
  auto result = Teuchos::rcp(new vector_type(getRangeMap(), false));
  updateFromPointValues(1, entries, 0, *result);
  return result;
}

std::vector<double> MatrixFreeSchurComplement::getFinalState(const vector_type& cuts) const {
  const Details::Level level = wholeWindow(*discretization_).steps.at(1);
  std::vector<double> state(cuts_->width());
  level.broadcast(valuesOf(cuts), level.lastPoint(), state.data());
  state.resize(discretization_->model->traits().size);
  return state;
}

CoarsePropagator::CoarsePropagator(Teuchos::RCP<const MatrixFreeSchurComplement> matrix)
    : Operator("CoarsePropagator"), matrix_(std::move(matrix)) {
  if (matrix_.is_null()) throw InvalidInput("TimeSchur::CoarsePropagator was given a null matrix.");
}

void CoarsePropagator::initialize() { setMaps(matrix_->getRangeMap(), matrix_->getDomainMap(), 1); }

void CoarsePropagator::computeValues() {
  matrix_->require(matrix_->isComputed(), "computing its preconditioner", "compute()");
  linearized_ = matrix_->linearized_;
}

PointValues CoarsePropagator::applyToValues(const PointValues& x, bool transposed) const {
  return byColumn(linearized_->cuts, x, [&](const PointValues& input, const PointValues& output) {
    applyCoarsePropagator(*linearized_->tangents, input, output,
                          transposed ? Direction::Transposed : Direction::Forward);
  });
}

}  // namespace TimeSchur

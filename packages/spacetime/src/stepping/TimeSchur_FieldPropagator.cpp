#include "TimeSchur_FieldPropagator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "TimeSchur_FieldMaps.hpp"
#include "TimeSchur_RowSizes.hpp"

namespace TimeSchur::Details {

FieldPropagator::FieldPropagator(const SpaceTimeComm& comms, const Communicator& comm,
                                 const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                                 ModelInfo info, const Settings& settings)
    : info_(std::move(info)),
      scheme_(settings.stepper.scheme),
      settings_(settings.linear),
      mostStored_(settings_.storedJacobians.value_or(
          std::clamp<Index>(1000000 / info_.largestPart, 4, 1024))),
      inSpace_(comms.space()->duplicate(), Teuchos::ParameterList().set("Maximum Iterations", 400)),
      inTime_(comms.all()->duplicate(), settings_.belos) {
  // Belos's plain GMRES ends with one more sweep, for a true residual that Newton finds anyway.
  if (info_.isLinear && settings_.belos.numParams() == 0) {
    easyInTime_.emplace(comms.all()->duplicate(), Teuchos::ParameterList()
                                                      .set("Solver Type", "Block GMRES")
                                                      .set("Flexible Gmres", true)
                                                      .set("Num Blocks", 3)
                                                      .set("Maximum Iterations", 3));
  }
  model_ = std::make_unique<SpatialModel>(model, comm, settings_.stratimikos, info_.isLinear,
                                          mostStored_);
}

void FieldPropagator::advance(const Scheme& scheme, const Sweep& sweep) const {
  const Index size = info_.size;
  const Index width = scheme.history * size;
  std::copy_n(sweep.starts, sweep.segments * width, sweep.ends);
  std::vector<Stop> stops;
  for (Index s = 0; s < sweep.segments; ++s) stops.push_back({sweep.begin(s), StepFailure::None});
  FieldStepper stepper(*model_, inSpace_, sweep.stageOptions.tolerance);
  FieldEffort& effort = model_->effort();

  forEachBatch(scheme, sweep, widestBatch(), false,
               [&](const StepRule& rule, Index first, int count, Index taken) {
                 std::vector<double> times;
                 StepFailure failure = StepFailure::None;
                 for (Index s = first; s < first + count; ++s) {
                   const Run run = sweep.run(s, sweep.begin(s) + taken);
                   times.push_back(multiplyAdd(run.offset, run.stepSize, run.origin));
                   failure = std::max(failure, stops[s].cause);
                 }
                 const Index chainSoFar = effort.criticalSolves;
                 auto* points = record_ != nullptr
                                    ? &(*record_)[sweep.begin(first) + taken - sweep.firstStep]
                                    : nullptr;
                 if (failure == StepFailure::None)
                   failure = stepper.take(rule, times, sweep.ends + first * width, points);
                 if (first > 0) effort.criticalSolves = chainSoFar;
                 if (points != nullptr && failure != StepFailure::None) points->clear();

                 for (Index s = first; s < first + count; ++s) {
                   stops[s].cause = failure;
                   if (failure != StepFailure::None) {
                     std::fill_n(sweep.ends + s * width, width, notANumber);
                   } else {
                     ++stops[s].step;
                   }
                   if (sweep.trajectory != nullptr)
                     std::copy_n(
                         sweep.ends + s * width, size,
                         sweep.trajectory + (sweep.begin(s) + taken - sweep.firstStep) * size);
                 }
               });
  if (sweep.stops != nullptr) std::copy(stops.begin(), stops.end(), sweep.stops);
}

// Wider batches amortize the factors and the messages, until their vectors outgrow the cache.
Index FieldPropagator::widestBatch() const {
  return info_.isLinear ? std::clamp<Index>((1 << 15) / info_.largestPart / 4 * 4, 4, 64) : 1;
}

void FieldPropagator::linearize(double /*t*/, const double* /*u*/, double* /*f*/,
                                double* /*jacobian*/) const {
  throw std::logic_error("A field has no dense Jacobian.");
}

bool FieldPropagator::hasSingularMass(double t, const double* state) const {
  if (model_->isExplicit()) return false;
  const std::vector<double> zeros(info_.size, 0.0);
  const FieldPoint point{t, state, zeros.data(), 1};
  const Communicator& comm = model_->comm();
  const auto anywhere = [&](bool here) { return comm.maxInSpace(here ? 1 : 0) > 0; };
  const SpatialOperator mass = model_->mass(point);
  std::vector<double> terms = termsOf(mass, std::vector<double>(info_.size, 1.0), comm);
  if (anywhere(std::count(terms.begin(), terms.end(), 0.0) > 0)) return true;
  SpatialInverse inverse;
  std::vector<double> last;
  try {
    inverse = model_->inverse(point, 1, 0);
    // The power method on |M| |inv(M)|, whose spectral radius does not depend on units.
    for (int pass = 0; pass < 2; ++pass) {
      last = terms;
      for (int i = 0; i < info_.size; ++i) terms[i] *= 2 + std::sin(i + 0.37 * comm.rankInSpace());
      inverse.apply(terms.data(), terms.data(), 1, false);
      terms = termsOf(mass, terms, comm);
      for (int i = 0; i < info_.size; ++i) terms[i] += last[i];
    }
  } catch (const SpatialSolveFailure&) {
    return !inverse.apply;  // An iterative solve may fail on a regular matrix.
  }
  const auto isModerate = [](double now, double before) { return now < 1e14 * before; };
  return anywhere(!std::equal(terms.begin(), terms.end(), last.begin(), isModerate));
}

// One Euler step, backward unless the scheme is explicit and so may have no matrix to factor.
void FieldPropagator::respond(const FieldPoint& point, double duration, const Scheme& scheme,
                              double* change) const {
  const bool isForward = scheme.isExplicit();
  model_->inverse(point, isForward ? 1 : 1 / duration, isForward ? 0 : 1)
      .apply(change, change, 1, false);
  for (int i = 0; isForward && i < info_.size; ++i) change[i] *= duration;
}

std::unique_ptr<ElementMaps> FieldPropagator::makeMaps(Integrator& integrator, const Window& window,
                                                       int level, PointValues trajectory) const {
  return std::make_unique<FieldMaps>(*this, integrator, window, level, std::move(trajectory));
}

}  // namespace TimeSchur::Details

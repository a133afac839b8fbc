#include "periodic/TimeSchur_PeriodMap.hpp"

#include <numeric>

#include "TimeSchur_InvalidInput.hpp"
#include "stepping/TimeSchur_StepTangent.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr Index Result::*counters[] = {&Result::linearIterations,   &Result::spatialSolves,
                                       &Result::criticalPathSolves, &Result::factorizations,
                                       &Result::criticalPathSteps,  &Result::totalSteps};

}  // namespace

void PeriodMap::begin(const Values& p, const Solver::Monitor& monitor) {
  p_ = p;
  monitor_ = monitor;
  costs_ = {};
  hasSolved_ = takesDifferences = false;
  flow_.dropRefinement();
  liftStepLimit();
  forget();
}

Flow::Request PeriodMap::request(const Values& x) const {
  Flow::Request own{p_, {x.begin(), x.end() - 1}, {}};
  if (model_.periodic().isAutonomous) own.p.push_back(x.back());
  if (static_cast<int>(own.initialState.size()) == size())
    own.initialState =
        consistent(*model_.bind(own.p)->model, model_.initialTime(), own.initialState);
  return own;
}

// An iterate of Newton's method may be no fit start, which is no fault of the user's.
Result PeriodMap::watched(const std::function<Result()>& solve) {
  excursion_ = Excursion(size());
  const auto isTooLong = [this](const Result& soFar) {
    return static_cast<double>(soFar.steps) > mostSteps_;
  };
  flow_.listener = [this](const auto& window, const auto& firings) {
    excursion_.add(window, firings);
  };
  flow_.monitor = [this, isTooLong](const Result& soFar) {
    return !isTooLong(soFar) && (!monitor_ || monitor_(soFar));
  };
  flow_.samplesTangents = false;
  Result result;
  try {
    result = solve();
  } catch (const InvalidInput& refusal) {
    if (!hasSolved_) throw;
    result.message = refusal.what();
  }
  hasSolved_ = true;
  flow_.listener = nullptr;
  flow_.samplesTangents = true;
  flow_.monitor = monitor_;
  for (Index Result::*count : counters) costs_.*count += result.*count;
  if (result.failure == Failure::Stopped && !isTooLong(result)) throw Interrupted();
  if (result.converged && result.finalTime < flow_.settings().finalTime()) result.converged = false;
  return result;
}

Result PeriodMap::advance(const Values& x, bool records) {
  forget();
  return watched([&] { return records ? flow_.record(request(x)) : flow_.run(request(x)); });
}

const Shot& PeriodMap::evaluate(const Values& x) {
  if (comm().all(shot_.x == x)) return shot_;
  forget();
  const ParametricModel::Traits& traits = model_.traits();
  Result result = watched([&] {
    const Flow::Request own = request(x);
    // The tangents of a constant model need no checkpoints.
    isRecorded_ = !traits.isSmall && !model_.bind(own.p)->model->traits().isLinear;
    if (!traits.isSmall) return isRecorded_ ? flow_.record(own) : flow_.run(own);
    std::vector<int> unknowns(size());
    std::iota(unknowns.begin(), unknowns.end(), 0);
    tangents_.assign(traits.size() * (size() + traits.parameters.size()), 0.0);
    return flow_.observe(
        own, traits.parameters.size() > 1 ? Condensation::Adjoint : Condensation::Forward, unknowns,
        [&](const Observation& end) {
          std::copy_n(end.tangents, tangents_.size(), tangents_.begin());
        });
  });
  shot_ = {x, std::move(result)};
  if (!shot_.solve.converged) return shot_;
  if (traits.isSmall) comm().broadcast(tangents_.data(), static_cast<int>(tangents_.size()), 0);
  measure();
  if (takesDifferences) differenceTangents();
  if (!traits.isSmall && (constantModel() == nullptr || model_.periodic().isAutonomous)) record();
  return shot_;
}

void PeriodMap::linearizeAt(const Values& x) {
  forget();
  if (!evaluate(x).solve.converged) throw std::runtime_error(shot_.solve.message);
}

std::optional<Values> PeriodMap::difference(const Values& direction, double from, double to) {
  Values slope(size(), 0.0);
  for (const auto& [move, sign] : {std::pair(from, -1.0), {to, 1.0}}) {
    Values x = shot_.x;
    addScaled(move, direction, x.data());
    isRecorded_ = isRecorded_ && move == 0;
    const Result result = move == 0 ? shot_.solve : watched([&] { return flow_.run(request(x)); });
    if (!result.converged) return std::nullopt;
    addScaled(sign / (to - from), result.finalState, slope.data());
  }
  return slope;
}

// One-sided at the edge of the model's domain. The period comes first, so that the last solve has
// the shot's.
void PeriodMap::differenceTangents() {
  const double move = std::cbrt(model_.tolerance());
  const Index rows = model_.traits().size();
  for (int j = size() - (model_.periodic().isAutonomous ? 0 : 1); j >= 0; --j) {
    Values direction(size() + 1, 0.0);
    const double scale = direction[j] = j < size() ? shot_.weights[j] : shot_.period();
    std::optional<Values> slope = difference(direction, -move, move);
    if (!slope) slope = difference(direction, 0, move);
    if (!slope) slope = difference(direction, -move, 0);
    double* column = j < size() ? &tangents_[j * rows] : &*(tangents_.end() - rows);
    for (int i = 0; slope && i < size(); ++i) column[i] = (*slope)[i] / scale;
  }
}

void PeriodMap::measure() {
  excursion_.gather(comm());
  for (int i = 0; i < size(); ++i) {
    shot_.residual.push_back(shot_.solve.finalState[i] - shot_.x[i]);
    shot_.ranges.push_back(excursion_.range(i));
    shot_.centre.push_back(excursion_.centre(i));
    shot_.weights.push_back(excursion_.magnitude(i));
  }
  const double largest = maxNorm(comm(), shot_.weights);
  const double least = flow_.timeModel().norm().commonFloor(shot_.weights.data(), size(), comm());
  // An unknown that stays 0 has no size of its own.
  for (double& weight : shot_.weights) {
    weight = (weight > 0 ? std::max(weight, least) : largest) + model_.absoluteScale();
    if (weight < smallestNormal / machineEpsilon) weight = 1;
  }
  shot_.longestStep = excursion_.longestStep();
  shot_.hasFirings = !firingTimes().empty();
}

void PeriodMap::record() {
  if (std::exchange(isRecorded_, true)) return;
  const Result result = watched([&] { return flow_.record(request(shot_.x)); });
  if (!result.converged) throw std::runtime_error(result.message);
}

SpatialModel* PeriodMap::constantModel() const {
  SpatialModel* spatial = flow_.step().spatial();
  return spatial != nullptr && spatial->traits().isConstant && !shot_.hasFirings ? spatial
                                                                                 : nullptr;
}

std::vector<EqualSteps> PeriodMap::steps() const {
  return equalRuns(0, flow_.stepLog().lastPoint(),
                   [&](Index step) { return flow_.stepLog().rule(step); });
}

// Its matrices do not depend on the state, so no step need be taken again.
Values PeriodMap::ofConstantModel(const Values& v, bool transposed) {
  const int history = flow_.stepLog().history();
  FieldArray state(history * v.size(), 0.0);
  for (int back = 0; back < (transposed ? 1 : history); ++back)
    std::copy(v.begin(), v.end(), &state[back * v.size()]);
  std::vector<EqualSteps> runs = steps();
  if (transposed) std::reverse(runs.begin(), runs.end());
  const Krylov& krylov = *flow_.step().krylov();
  const StagePoint point{model_.initialTime(), shot_.state(), Values(v.size(), 0.0)};
  for (const EqualSteps& run : runs) {
    const StepTangent tangent(*constantModel(), krylov, run.rule, {point});
    for (Index k = 0; k < run.count; ++k) tangent.apply(state.data(), 1, transposed);
  }
  for (std::size_t k = v.size(); transposed && k < state.size(); ++k)
    state[k % v.size()] += state[k];
  return {state.begin(), state.begin() + size()};
}

Values PeriodMap::replayed(const Values& v, const ParameterMoves& moves) {
  Values tangent = v, image;
  tangent.resize(model_.traits().size(), 0.0);
  flow_.replayOf(shot_.solve, false).forward(tangent, 1, moves, [&](const Observation& end) {
    image.assign(end.tangents, end.tangents + size());
  });
  return image;
}

Values PeriodMap::monodromy(const Values& v, bool transposed) {
  if (model_.traits().isSmall) {
    Values image(size(), 0.0);
    for (Index j = 0, rows = model_.traits().size(); j < size(); ++j) {
      for (int i = 0; i < size(); ++i)
        image[transposed ? j : i] += tangents_[j * rows + i] * v[transposed ? i : j];
    }
    return image;
  }
  costs_.totalSteps += shot_.solve.steps;
  costs_.criticalPathSteps += shot_.solve.steps;
  if (constantModel() != nullptr) return ofConstantModel(v, transposed);
  if (!transposed) return replayed(v, ParameterMoves::none());
  Values unused(model_.traits().parameters.size(), 0.0);
  const auto source = [&](const Observation& /*end*/, double* adjoint, double* /*gradient*/) {
    addScaled(1, v, adjoint);
    return 0.0;
  };
  Values image = flow_.replayOf(shot_.solve, false).backward(source, 0, false, unused.data());
  image.resize(size());
  return image;
}

Values PeriodMap::byPeriod() {
  if (model_.traits().isSmall) {
    const auto column = tangents_.end() - model_.traits().size();
    return {column, column + size()};
  }
  Values direction(model_.traits().parameters.size(), 0.0);
  direction.back() = 1;
  return replayed(Values(size(), 0.0), {0, direction.data()});
}

// The first rank in time has done all that the others have, and the derivatives.
void PeriodMap::reportCosts(Result& result) const {
  for (Index Result::*count : counters)
    result.*count = static_cast<Index>(comm().max(static_cast<double>(costs_.*count)));
}

Values PeriodMap::onFirstRank(const std::function<Values()>& action) {
  Values values;
  failTogether(comm(), [&] {
    if (comm().rank() > 0) return;
    SpatialModel* spatial = flow_.step().spatial();
    if (spatial == nullptr) {
      values = action();
      return;
    }
    const Work work = spatial->measure(1, [&] { values = action(); });
    costs_.spatialSolves += work.solves;
    costs_.criticalPathSolves += work.solves;
    costs_.factorizations += work.factorizations;
  });
  comm().broadcast(values, 0);
  return values;
}

}  // namespace TimeSchur::Details

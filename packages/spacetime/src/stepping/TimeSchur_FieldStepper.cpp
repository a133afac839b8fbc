#include "stepping/TimeSchur_FieldStepper.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace TimeSchur::Details {
namespace {

/// Leaves StepRule::advance(), which then keeps the states as they were.
class FailedStep : public std::exception {
 public:
  explicit FailedStep(StepFailure failure) : cause(failure) {}
  StepFailure cause;
};

/// `inverse` times `factor`.
SpatialInverse scaled(SpatialInverse inverse, double factor, Index size) {
  if (factor == 1) return inverse;
  inverse.apply = [apply = std::move(inverse.apply), factor, size](const double* x, double* y,
                                                                   int lanes, bool transposed) {
    apply(x, y, lanes, transposed);
    for (Index i = 0; i < size * lanes; ++i) y[i] *= factor;
  };
  return inverse;
}

}  // namespace

void FieldStepper::reset(const SpatialCosts& costs) {
  newton_.reset(costs);

  for (StageTrend& trend : trends_) trend.forget();
  polynomial_.forget();
}

FieldPoint FieldStepper::pointOf(const Step& step, int stage, const double* x, const double* xDot,
                                 double rate) {
  for (int lane = 0; lane < step.lanes(); ++lane)
    times_[lane] = step.clocks[lane].at(step.rule.scheme().c[stage]);
  return {times_[0], x, xDot, step.rule.stepSize(), stage, rate, step.lanes(), times_};
}

// With an exact inverse, D = inv(M / diagonal + K) f(z), or h inv(M) f(z) at an explicit stage.
bool FieldStepper::solveLinearStage(const Step& step, int stage, const double* start,
                                    double* increments) {
  const SpatialModel::Traits& model = model_.traits();
  const double diagonal = step.rule.diagonal(stage);
  if (!(diagonal == 0 ? model.hasConstantMass : model.isKnownLinear)) return false;
  const FieldPoint point = pointOf(step, stage, start, nullptr, 1);
  const SpatialInverse inverse =
      diagonal == 0 ? model_.inverse(point, 1, 0) : model_.inverse(point, 1 / diagonal, 1);
  if (!inverse.isExact) return false;
  const Index entries = entriesOf(step);
  model_.force(point, increments);
  for (Index i = 0; !shares_.empty() && i < entries; ++i)
    increments[i] += shares_[stage] * firstForce_[i];
  if (diagonal != 0 || !model.isExplicit)
    inverse.apply(increments, increments, step.lanes(), false);
  for (Index i = 0; diagonal == 0 && i < entries; ++i) increments[i] *= step.rule.stepSize();
  if (step.visit) step.visit(point);
  return true;
}

// The later stages take their shares of this force, so the stage has no increment of its own.
void FieldStepper::evaluateFirstStage(const Step& step, const double* start, double* increments) {
  const FieldPoint point = pointOf(step, 0, start, nullptr, 1);
  firstForce_.resize(entriesOf(step));
  model_.force(point, firstForce_.data());
  std::fill_n(increments, entriesOf(step), 0.0);
  if (step.visit) step.visit(point);
}

// Implicit: F(D / diagonal, z + D, t) = 0, in y = z + D - guess. Explicit: F(D / h, z, t) = 0.
void FieldStepper::iterateStage(const Step& step, int stage, const double* start,
                                const double* guess, double* increments) {
  const Index entries = entriesOf(step);
  const double diagonal = step.rule.diagonal(stage), h = step.rule.stepSize();
  const bool isImplicit = diagonal != 0;
  x_.resize(entries);
  xDot_.resize(entries);
  const double alpha = isImplicit ? 1 / diagonal : 1, beta = isImplicit ? 1 : 0;
  const FieldPoint point =
      pointOf(step, stage, isImplicit ? x_.data() : start,
              guess == start ? increments : xDot_.data(), isImplicit ? alpha : 1 / h);
  const auto moveTo = [&](const double* y) {
    for (Index i = 0; isImplicit && i < entries; ++i) x_[i] = guess[i] + y[i];
    for (Index i = 0; guess != start && i < entries; ++i) xDot_[i] = y[i] + (guess[i] - start[i]);
  };
  const auto evaluate = [&](const double* y, double* residual) {
    moveTo(y);
    model_.residual(point, residual);
    for (Index i = 0; !shares_.empty() && i < entries; ++i)
      residual[i] -= shares_[stage] * firstForce_[i];
  };
  const auto linearize = [&](NewtonMatrix matrix) -> std::optional<SpatialInverse> {
    // Lanes that need the full iteration each take it alone.
    if (matrix == NewtonMatrix::Exact && step.lanes() > 1 && !model_.traits().isConstant)
      return std::nullopt;
    const std::optional<SpatialInverse> inverse = matrix == NewtonMatrix::ByLane
                                                      ? model_.inverseByLane(point, alpha, beta)
                                                      : model_.inverse(point, alpha, beta);
    if (!inverse) return std::nullopt;
    return scaled(*inverse, isImplicit ? 1 : h, model_.size());
  };
  StageTrend& trend = trends_[stage];
  const auto extrapolate = [&](double* y) { trend.guess(step.clocks[0].at(0), h, entries, y); };

  const MatrixKey key{isImplicit ? 1 : 0, isImplicit ? diagonal : h, step.lanes()};
  const FieldNewton::Outcome outcome =
      newton_.solve({key, point.t, guess, 1, step.tolerance, std::cref(evaluate),
                     std::cref(linearize), std::cref(extrapolate)},
                    increments);
  outcome.isFromGuess ? trend.record(increments) : trend.forget();
  if (outcome.failure != StepFailure::None) throw FailedStep(outcome.failure);
  if (step.visit) {
    moveTo(increments);
    step.visit(point);
  }
  for (Index i = 0; guess != start && i < entries; ++i) increments[i] += guess[i] - start[i];
}

FieldPoint FieldStepper::coupledPoint(const Step& step, int stage) {
  const Index first = stage * entriesOf(step);
  return pointOf(step, stage, x_.data() + first, xDot_.data() + first, 1);
}

void FieldStepper::moveCoupledStages(const Step& step, const double* start, const double* slopes) {
  const Index entries = entriesOf(step);
  mixStages(step.rule, entries, slopes, x_.data(), false);
  for (int stage = 0; stage < step.rule.scheme().stages; ++stage) {
    for (Index k = 0; k < entries; ++k) x_[stage * entries + k] += start[k];
  }
}

SpatialInverse FieldStepper::inverseAtEachStage(const Step& step) {
  const int stages = step.rule.scheme().stages;
  std::vector<StagePoint> points;
  points.reserve(stages);
  for (int i = 0; i < stages; ++i)
    points.push_back(StagePoint::of(coupledPoint(step, i), 0, model_.size()));
  const auto matrix = std::make_shared<StepTangent>(model_, krylov_, step.rule, points);
  return {[matrix, length = stages * entriesOf(step)](const double* x, double* y, int /*lanes*/,
                                                      bool transposed) {
            std::copy_n(x, x != y ? length : 0, y);
            matrix->solveCoupled(y, 1, transposed);
          },
          matrix->rowSizes()};
}

// F(K(i), z + sum_j h a(i, j) K(j), t(i)) = 0, in the slopes K.
void FieldStepper::solveCoupled(const Step& step, const double* start, double* increments) {
  const Scheme& scheme = step.rule.scheme();
  const int stages = scheme.stages, lanes = step.lanes();
  const Index entries = entriesOf(step);
  const double h = step.rule.stepSize(), t = step.clocks[0].at(0);
  x_.resize(stages * entries);
  xDot_.resize(stages * entries);
  double* const slopes = xDot_.data();
  std::optional<SpatialInverse> constant;
  if (model_.traits().isConstant)
    constant = model_.inverseOfStages(pointOf(step, 0, start, nullptr, 1), scheme);

  const auto evaluate = [&](const double* y, double* residual) {
    moveCoupledStages(step, start, y);
    for (int i = 0; i < stages; ++i) model_.residual(coupledPoint(step, i), residual + i * entries);
  };
  const auto linearize = [&](NewtonMatrix matrix) -> std::optional<SpatialInverse> {
    if (constant) return constant;
    if (matrix == NewtonMatrix::Shared)
      return model_.inverseOfStages(coupledPoint(step, stages / 2), scheme);
    if (lanes > 1) return std::nullopt;
    return inverseAtEachStage(step);
  };
  const auto extrapolate = [&](double* y) { polynomial_.guess(scheme, t, h, entries, y); };

  if (constant && constant->isExact) {
    for (int i = 0; i < stages; ++i)
      model_.force(pointOf(step, i, start, nullptr, 1), slopes + i * entries);
    constant->apply(slopes, slopes, lanes, false);
  } else {
    const FieldNewton::Outcome outcome = newton_.solve({{stages, h, lanes},
                                                        t,
                                                        start,
                                                        h,
                                                        step.tolerance,
                                                        std::cref(evaluate),
                                                        std::cref(linearize),
                                                        std::cref(extrapolate)},
                                                       slopes);
    outcome.isFromGuess ? polynomial_.record(scheme, t, h, entries, slopes) : polynomial_.forget();
    if (outcome.failure != StepFailure::None) throw FailedStep(outcome.failure);
  }
  mixStages(step.rule, entries, slopes, increments, false);
  if (step.visit) moveCoupledStages(step, start, slopes);
  for (int i = 0; step.visit && i < stages; ++i) step.visit(coupledPoint(step, i));
}

StepFailure FieldStepper::take(const Step& step, double* states) {
  const StepRule& rule = step.rule;
  const Index entries = entriesOf(step);
  shares_ = model_.traits().hasConstantMass ? rule.sharesOfFirstStage() : std::vector<double>();
  const bool hasBothKinds = rule.scheme().hasExplicitStage() && !rule.scheme().isExplicit();
  const bool mayCancel = hasBothKinds && shares_.empty();
  const auto sizeOf = [&](const double* values, Index length) {
    const std::vector<double> sizes =
        laneNorms(model_.comm(), values, length / step.lanes(), step.lanes());
    return *std::max_element(sizes.begin(), sizes.end());
  };
  const double sizeBefore = mayCancel ? sizeOf(states, entries) : 0;
  double largestIncrement = 0;
  const auto solve = [&](int stage, const double* start, double* increments) {
    if (stage == 0 && !shares_.empty()) return evaluateFirstStage(step, start, increments);
    // An explicit stage may have thrown `start` far from the solution.
    const double* guess = hasBothKinds && rule.diagonal(stage) != 0 ? states : start;
    if (rule.isCoupled()) {
      solveCoupled(step, start, increments);
    } else if ((guess != start && shares_.empty()) ||
               !solveLinearStage(step, stage, start, increments)) {
      iterateStage(step, stage, start, guess, increments);
    }
    const Index solved = rule.isCoupled() ? rule.scheme().stages : 1;
    largestIncrement = std::max(largestIncrement, sizeOf(increments, solved * entries));
    if (!std::isfinite(largestIncrement)) throw FailedStep(StepFailure::NotFinite);
  };
  try {
    rule.advance(states, entries, 1, std::cref(solve), sums_);
  } catch (const FailedStep& failure) {
    return failure.cause;
  } catch (const SpatialSolveFailure&) {
    return StepFailure::SpatialSolver;
  }

  // Increments this large have cost the state half of its digits.
  if (mayCancel && largestIncrement > 1e8 * std::max(sizeBefore, sizeOf(states, entries)))
    return StepFailure::RoundOff;
  return StepFailure::None;
}

}  // namespace TimeSchur::Details

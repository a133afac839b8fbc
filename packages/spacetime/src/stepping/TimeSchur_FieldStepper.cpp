#include "stepping/TimeSchur_FieldStepper.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "stepping/TimeSchur_FieldNewton.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

}  // namespace

// Implicit: F(D / diagonal, z + D, t) = 0, in y = z + D - guess. Explicit: F(D / h, z, t) = 0.
void FieldStepper::solveStage(const StepRule& rule, int stage,
                              const std::vector<Clock<double>>& clocks, const double* start,
                              const double* guess, double* increments,
                              std::vector<StagePoint>* points) {
  const Index n = model_.size();
  const int columns = static_cast<int>(clocks.size());
  const double diagonal = rule.diagonal(stage);
  const double beta = diagonal != 0 ? 1 : 0;
  const double alpha = 1 / (diagonal != 0 ? diagonal : rule.stepSize());
  StagePoint at{0, Values(n), Values(n)};
  const auto moveTo = [&](const double* y, Index c) {
    at.t = clocks[c].at(rule.scheme().c[stage]);
    for (Index i = 0; i < n; ++i) {
      at.x[i] = guess[c * n + i] + beta * y[c * n + i];
      at.xDot[i] = alpha * (y[c * n + i] + (guess[c * n + i] - start[c * n + i]));
    }
    return FieldPoint{at.t, at.x.data(), at.xDot.data(), rule.stepSize(), stage};
  };
  const auto evaluate = [&](const double* y, double* residual) {
    for (Index c = 0; c < columns; ++c) model_.residual(moveTo(y, c), residual + c * n);
    for (Index i = 0; stage > 0 && !shares_.empty() && i < columns * n; ++i)
      residual[i] += shares_[stage] * firstResidual_[i];
  };

  if (stage == 0 && !shares_.empty()) {
    std::fill_n(increments, columns * n, 0.0);
    firstResidual_.resize(columns * n);
    evaluate(increments, firstResidual_.data());
  } else if (model_.isExplicit() && diagonal == 0) {
    evaluate(Values(columns * n, 0.0).data(), increments);
    for (Index i = 0; i < columns * n; ++i) increments[i] *= -rule.stepSize();
  } else {
    SpatialInverse inverse;
    solveByNewton(model_,
                  {n, columns, guess, 1, evaluate,
                   [&] {
                     inverse =
                         model_.inverse(moveTo(increments, 0), diagonal != 0 ? alpha : 1, beta);
                     return inverse.rowSizes;
                   },
                   [&](double* x) {
                     inverse.apply(x, x, columns, false);
                     for (Index i = 0; diagonal == 0 && i < columns * n; ++i) x[i] /= alpha;
                   }},
                  tolerance_, increments);
  }
  if (points != nullptr) {
    moveTo(increments, 0);
    points->push_back(at);
  }
  for (Index i = 0; guess != start && i < columns * n; ++i) increments[i] += guess[i] - start[i];
}

// F(K(i), z + sum_j h a(i, j) K(j), t(i)) = 0, in the slopes K.
void FieldStepper::solveCoupled(const StepRule& rule, const Clock<double>& clock,
                                const double* start, double* increments, Index stride,
                                std::vector<StagePoint>* points) {
  const int n = model_.size();
  const Index stages = rule.scheme().stages;
  std::vector<StagePoint> at(stages);
  Values mixed(stages * n);
  const auto moveTo = [&](const double* slopes) {
    mixStages(rule, n, slopes, mixed.data(), false);
    for (Index i = 0; i < stages; ++i) {
      at[i] = {
          clock.at(rule.scheme().c[i]), {start, start + n}, {slopes + i * n, slopes + (i + 1) * n}};
      for (int k = 0; k < n; ++k) at[i].x[k] += mixed[i * n + k];
    }
  };
  const auto evaluate = [&](const double* slopes, double* residual) {
    moveTo(slopes);
    for (int i = 0; i < stages; ++i)
      model_.residual({at[i].t, at[i].x.data(), at[i].xDot.data(), rule.stepSize(), i},
                      residual + Index{i} * n);
  };
  std::optional<StepTangent> matrix;
  Values slopes(stages * n);
  solveByNewton(model_,
                {stages * n, 1, start, rule.stepSize(), evaluate,
                 [&] { return matrix.emplace(model_, krylov_, rule, at).rowSizes(); },
                 [&](double* x) { matrix->solveCoupled(x, false); }},
                tolerance_, slopes.data());
  moveTo(slopes.data());
  for (Index i = 0; i < stages; ++i) std::copy_n(mixed.data() + i * n, n, increments + i * stride);
  if (points != nullptr) *points = at;
}

StepFailure FieldStepper::take(const StepRule& rule, const std::vector<Clock<double>>& clocks,
                               double* states, std::vector<StagePoint>* points) {
  const Index n = model_.size();
  const int columns = static_cast<int>(clocks.size());
  shares_ = model_.hasConstantMass() ? rule.sharesOfFirstStage() : Values();
  const bool mayCancel = rule.scheme().hasExplicitStage() && !rule.scheme().isExplicit();
  const auto sizeOf = [&](const double* values) {
    return columnNorms(model_.comm(), values, columns * n, 1)[0];
  };
  const double sizeBefore = mayCancel ? sizeOf(states) : 0;
  double largestIncrement = 0;
  try {
    rule.advance(states, model_.size(), columns,
                 [&](int stage, const double* start, double* increments) {
                   // An explicit stage may have thrown `start` far from the solution.
                   const double* guess = mayCancel && rule.diagonal(stage) != 0 ? states : start;
                   if (!rule.isCoupled())
                     solveStage(rule, stage, clocks, start, guess, increments, points);
                   for (int c = 0; rule.isCoupled() && c < columns; ++c) {
                     solveCoupled(rule, clocks[c], start + c * n, increments + c * n, columns * n,
                                  c == 0 ? points : nullptr);
                   }
                   largestIncrement = std::max(largestIncrement, sizeOf(increments));
                   if (!std::isfinite(largestIncrement)) throw FailedStep(StepFailure::NotFinite);
                 });
  } catch (const FailedStep& failure) {
    return failure.cause;
  } catch (const SpatialSolveFailure&) {
    return StepFailure::SpatialSolver;
  }
  if (mayCancel && largestIncrement > 1e8 * std::max(sizeBefore, sizeOf(states)))
    return StepFailure::RoundOff;
  return StepFailure::None;
}

}  // namespace TimeSchur::Details

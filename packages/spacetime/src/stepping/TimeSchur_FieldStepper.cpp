#include "TimeSchur_FieldStepper.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr int mostIterations = 30;

class FailedStep : public std::exception {
 public:
  explicit FailedStep(StepFailure failure) : cause(failure) {}
  StepFailure cause;
};

/// The largest a(i) / b(i); 0 where a(i) is.
double largestRatio(const Values& a, const Values& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (!std::isfinite(a[i])) return HUGE_VAL;
    if (a[i] > 0) largest = std::max(largest, a[i] / b[i]);
  }
  return largest;
}

}  // namespace

struct FieldStepper::Equations {
  Index length;
  int columns;
  const double* start;  ///< The state that each column sets out from.
  double scale;         ///< Turns an unknown into a change of the state.
  std::function<void(const double* y, double* residual)> evaluate;
  std::function<RowSizes()> linearize;  ///< At the last evaluation.
  std::function<void(double* residual)> solve;
};

Values FieldStepper::norms(const double* values, Index length, int columns,
                           const RowSizes& rowSizes) const {
  Values evened;
  if (rowSizes) {
    evened.assign(values, values + length * columns);
    for (std::size_t i = 0; i < evened.size(); ++i) evened[i] /= (*rowSizes)[i % rowSizes->size()];
    values = evened.data();
  }
  Values largest(columns, 0.0);
  for (Index c = 0; c < columns; ++c) {
    double most = 0;
    double sum = 0;
    for (Index i = c * length; i < (c + 1) * length; ++i) {
      most = std::max(most, std::abs(values[i]));
      sum += values[i];
    }
    largest[c] = std::isfinite(sum) ? most : HUGE_VAL;
  }
  model_.comm().maxInSpace(largest.data(), columns);
  return largest;
}

// From y = 0. The matrix is kept once the updates are small and shrink fast.
void FieldStepper::newton(const Equations& equations, double* unknowns) {
  const Index entries = equations.length * equations.columns;
  const auto normsOf = [&](const double* values, const RowSizes& rowSizes = nullptr) {
    return norms(values, equations.length, equations.columns, rowSizes);
  };
  std::fill_n(unknowns, entries, 0.0);
  Values residual(entries);
  Values update(entries);
  Values firstResiduals, firstByRows;
  RowSizes rowSizes;
  double change = HUGE_VAL;
  bool isMatrixFit = false;
  for (int iteration = 0; iteration < mostIterations; ++iteration) {
    equations.evaluate(unknowns, residual.data());
    const Values residuals = normsOf(residual.data());
    if (!std::isfinite(*std::max_element(residuals.begin(), residuals.end()))) {
      if (iteration == 0) throw FailedStep(StepFailure::NotFinite);
      for (Index i = 0; i < entries; ++i) unknowns[i] += update[i] *= 0.5;  // back into the domain
      continue;
    }
    if (iteration == 0) firstResiduals = residuals;
    // One solve should do for a linear model; this shows whether it did.
    const double goal = model_.isConstant() ? tolerance_ : 0;
    if (largestRatio(residuals, firstResiduals) <= goal &&
        (!rowSizes || largestRatio(normsOf(residual.data(), rowSizes), firstByRows) <= goal))
      return;

    if (!isMatrixFit) rowSizes = equations.linearize();
    if (iteration == 0 && rowSizes) firstByRows = normsOf(residual.data(), rowSizes);
    update.swap(residual);
    equations.solve(update.data());
    for (Index i = 0; i < entries; ++i) unknowns[i] -= update[i];

    Values sizes = norms(equations.start, model_.size(), equations.columns);
    const Values moves = normsOf(unknowns);
    for (int c = 0; c < equations.columns; ++c)
      sizes[c] = (sizes[c] + smallestNormal) / equations.scale + moves[c];
    const double lastChange = std::exchange(change, largestRatio(normsOf(update.data()), sizes));
    if (!std::isfinite(change)) throw FailedStep(StepFailure::Singular);
    // A solver that gives up on a residual without saying so must not pass for convergence.
    if (change == 0 && *std::max_element(residuals.begin(), residuals.end()) > 1e-280)
      throw FailedStep(StepFailure::SpatialSolver);
    // A kept matrix or an iterative solver leaves an error of about the rate times the update.
    const double rate = iteration == 0 ? 1 : std::min(1.0, change / lastChange);
    if (change * rate <= 1e-3 * tolerance_ || (change <= tolerance_ && rate > 0.5 && iteration > 0))
      return;
    isMatrixFit = change < 1e-2 && (iteration == 0 || rate < 0.05);
  }
  throw FailedStep(StepFailure::NotConverged);
}

// Implicit: F(D / diagonal, z + D, t) = 0, in y = z + D - guess. Explicit: F(D / h, z, t) = 0.
void FieldStepper::solveStage(const StepRule& rule, int stage, const Values& times,
                              const double* start, const double* guess, double* increments,
                              std::vector<StagePoint>* points) {
  const Index n = model_.size();
  const int columns = static_cast<int>(times.size());
  const double diagonal = rule.diagonal(stage);
  const double beta = diagonal != 0 ? 1 : 0;
  const double alpha = 1 / (diagonal != 0 ? diagonal : rule.stepSize());
  StagePoint at{0, Values(n), Values(n)};
  const auto moveTo = [&](const double* y, Index c) {
    at.t = times[c] + rule.scheme().c[stage] * rule.stepSize();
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
    newton({n, columns, guess, 1, evaluate,
            [&] {
              inverse = model_.inverse(moveTo(increments, 0), diagonal != 0 ? alpha : 1, beta);
              return inverse.rowSizes;
            },
            [&](double* x) {
              inverse.apply(x, x, columns, false);
              for (Index i = 0; diagonal == 0 && i < columns * n; ++i) x[i] /= alpha;
            }},
           increments);
  }
  if (points != nullptr) {
    moveTo(increments, 0);
    points->push_back(at);
  }
  for (Index i = 0; guess != start && i < columns * n; ++i) increments[i] += guess[i] - start[i];
}

// F(K(i), z + sum_j h a(i, j) K(j), t(i)) = 0, in the slopes K.
void FieldStepper::solveCoupled(const StepRule& rule, double time, const double* start,
                                double* increments, Index stride, std::vector<StagePoint>* points) {
  const int n = model_.size();
  const Index stages = rule.scheme().stages;
  std::vector<StagePoint> at(stages);
  Values mixed(stages * n);
  const auto moveTo = [&](const double* slopes) {
    mixStages(rule, n, slopes, mixed.data(), false);
    for (Index i = 0; i < stages; ++i) {
      at[i] = {time + rule.scheme().c[i] * rule.stepSize(),
               {start, start + n},
               {slopes + i * n, slopes + (i + 1) * n}};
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
  newton({stages * n, 1, start, rule.stepSize(), evaluate,
          [&] { return matrix.emplace(model_, krylov_, rule, at).rowSizes(); },
          [&](double* x) { matrix->solveCoupled(x, false); }},
         slopes.data());
  moveTo(slopes.data());
  for (Index i = 0; i < stages; ++i) std::copy_n(mixed.data() + i * n, n, increments + i * stride);
  if (points != nullptr) *points = at;
}

StepFailure FieldStepper::take(const StepRule& rule, const Values& times, double* states,
                               std::vector<StagePoint>* points) {
  const Index n = model_.size();
  const int columns = static_cast<int>(times.size());
  shares_ = model_.hasConstantMass() ? rule.sharesOfFirstStage() : Values();
  const bool mayCancel = rule.scheme().hasExplicitStage() && !rule.scheme().isExplicit();
  const auto sizeOfStates = [&] { return norms(states, columns * n, 1)[0]; };
  const double sizeBefore = mayCancel ? sizeOfStates() : 0;
  double largestIncrement = 0;
  try {
    rule.advance(
        states, model_.size(), columns, [&](int stage, const double* start, double* increments) {
          // An explicit stage may have thrown `start` far from the solution.
          const double* guess = mayCancel && rule.diagonal(stage) != 0 ? states : start;
          if (!rule.isCoupled()) solveStage(rule, stage, times, start, guess, increments, points);
          for (int c = 0; rule.isCoupled() && c < columns; ++c) {
            solveCoupled(rule, times[c], start + c * n, increments + c * n, columns * n,
                         c == 0 ? points : nullptr);
          }
          largestIncrement = std::max(largestIncrement, norms(increments, columns * n, 1)[0]);
          if (!std::isfinite(largestIncrement)) throw FailedStep(StepFailure::NotFinite);
        });
  } catch (const FailedStep& failure) {
    return failure.cause;
  } catch (const SpatialSolveFailure&) {
    return StepFailure::SpatialSolver;
  }
  if (mayCancel && largestIncrement > 1e8 * std::max(sizeBefore, sizeOfStates()))
    return StepFailure::RoundOff;
  return StepFailure::None;
}

}  // namespace TimeSchur::Details

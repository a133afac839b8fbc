#include "stepping/TimeSchur_FieldNewton.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr int mostIterations = 30;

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

Values columnNorms(const Communicator& comm, const double* values, Index length, int columns) {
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
  comm.maxInSpace(largest.data(), columns);
  return largest;
}

// The matrix is kept once the updates are small and shrink fast.
void solveByNewton(const SpatialModel& model, const StageEquations& equations, double tolerance,
                   double* unknowns) {
  const Index entries = equations.length * equations.columns;
  const auto normsOf = [&](const double* values) {
    return columnNorms(model.comm(), values, equations.length, equations.columns);
  };
  std::fill_n(unknowns, entries, 0.0);
  Values residual(entries);
  Values update(entries);
  Values firstResiduals, firstByRows;
  RowSizes rowSizes;
  const auto normsByRows = [&] {
    Values evened = residual;
    for (Index i = 0; i < entries; ++i) evened[i] /= (*rowSizes)[i % model.size()];
    return normsOf(evened.data());
  };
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
    if (iteration == 0) firstResiduals = firstByRows = residuals;
    // One solve should do for a linear model; this shows whether it did.
    const double goal = model.isConstant() ? tolerance : 0;
    if (largestRatio(residuals, firstResiduals) <= goal &&
        (!rowSizes || largestRatio(normsByRows(), firstByRows) <= goal))
      return;

    if (!isMatrixFit) rowSizes = equations.linearize();
    if (iteration == 0 && rowSizes) firstByRows = normsByRows();
    update.swap(residual);
    equations.solve(update.data());
    for (Index i = 0; i < entries; ++i) unknowns[i] -= update[i];

    Values sizes = columnNorms(model.comm(), equations.start, model.size(), equations.columns);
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
    if (change * rate <= 1e-3 * tolerance || (change <= tolerance && rate > 0.5 && iteration > 0))
      return;
    isMatrixFit = change < 1e-2 && (iteration == 0 || rate < 0.05);
  }
  throw FailedStep(StepFailure::NotConverged);
}

}  // namespace TimeSchur::Details

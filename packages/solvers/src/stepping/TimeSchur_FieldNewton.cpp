#include "stepping/TimeSchur_FieldNewton.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/TimeSchur_Norm.hpp"
#include "sparse/TimeSchur_LaneReductions.hpp"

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

Values laneNorms(const Communicator& comm, const double* values, Index length, int lanes) {
  LaneMaximum most;
  forEachPack(length, lanes,
              [&](auto zero, Index i) { most.noteMagnitude(loadAs(zero, values + i)); });
  Values largest(lanes);
  for (int lane = 0; lane < lanes; ++lane) largest[lane] = most.of(lane, lanes);
  comm.maxInSpace(largest.data(), lanes);
  return largest;
}

namespace {

/// The largest entry of `update`, against the field or else against each unknown's own terms.
double relativeSize(const SpatialModel& model, const StageEquations& equations,
                    const double* update, const double* unknowns) {
  const int lanes = equations.lanes;
  const Index entries = Index{model.size()} * lanes,
              length = Index{model.size()} * equations.stages;
  Values sizes = laneNorms(model.comm(), equations.start, model.size(), lanes);
  const Values moves = laneNorms(model.comm(), unknowns, length, lanes);
  for (int c = 0; c < lanes; ++c)
    sizes[c] = (sizes[c] + smallestNormal) / equations.scale + moves[c];
  double largest = largestRatio(laneNorms(model.comm(), update, length, lanes), sizes);

  FieldArray terms(entries);
  if (!model.findTermSizes(equations.duration, equations.start, terms.data(), lanes))
    return largest;
  const double floor = componentNorm().floor();
  for (Index i = 0; i < length * lanes; ++i) {
    const double size =
        terms[i % entries] / equations.scale + std::abs(unknowns[i]) + floor * sizes[i % lanes];
    largest = std::max(largest, std::abs(update[i]) / (size + smallestNormal));
  }
  return largest;
}

}  // namespace

// The matrix is kept once the updates are small and shrink fast.
void solveByNewton(const SpatialModel& model, const StageEquations& equations,
                   const std::function<SpatialInverse()>& linearize, double tolerance,
                   double* unknowns) {
  const int lanes = equations.lanes;
  const Index length = Index{model.size()} * equations.stages, entries = length * lanes;
  const auto normsOf = [&](const double* values) {
    return laneNorms(model.comm(), values, length, lanes);
  };
  std::fill_n(unknowns, entries, 0.0);
  FieldArray residual(entries), update(entries);
  Values firstResiduals, firstByRows;
  SpatialInverse inverse;
  const RowSizes& rowSizes = inverse.rowSizes;
  const auto normsByRows = [&] {
    FieldArray evened = residual;
    double* entry = evened.data();
    for (int stage = 0; stage < equations.stages; ++stage) {
      for (const double size : *rowSizes) {
        for (int lane = 0; lane < lanes; ++lane) *entry++ /= size;
      }
    }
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
    const double goal = model.traits().isConstant ? tolerance : 0;
    if (largestRatio(residuals, firstResiduals) <= goal &&
        (!rowSizes || largestRatio(normsByRows(), firstByRows) <= goal))
      return;

    if (!isMatrixFit) inverse = linearize();
    if (iteration == 0 && rowSizes) firstByRows = normsByRows();
    inverse.apply(residual.data(), update.data(), lanes, false);
    for (Index i = 0; i < entries; ++i) unknowns[i] -= update[i];

    const double lastChange =
        std::exchange(change, relativeSize(model, equations, update.data(), unknowns));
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

#include "stepping/TimeSchur_FieldNewton.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/TimeSchur_Norm.hpp"
#include "model/TimeSchur_UnfitModel.hpp"
#include "stepping/TimeSchur_LaneReductions.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr int mostIterations = 30;
constexpr double underflow = 1e-280;  // a residual below this may have lost its digits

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

/// In each lane, the size of the field in the units of the unknowns.
Values fieldSizes(const SpatialModel& model, const StageEquations& equations,
                  const double* unknowns) {
  Values sizes = laneNorms(model.comm(), equations.start, model.size(), equations.lanes);
  const Values moves =
      laneNorms(model.comm(), unknowns, Index{model.size()} * equations.stages, equations.lanes);
  for (int c = 0; c < equations.lanes; ++c)
    sizes[c] = (sizes[c] + smallestNormal) / equations.scale + moves[c];
  return sizes;
}

/// The norms of a residual, with each row divided by its size if those are known.
Values normsByRows(const SpatialModel& model, const StageEquations& equations,
                   const double* residual, const RowSizes& rowSizes) {
  const Index length = Index{model.size()} * equations.stages;
  if (!rowSizes) return laneNorms(model.comm(), residual, length, equations.lanes);
  FieldArray evened(residual, residual + length * equations.lanes);
  double* entry = evened.data();
  for (int stage = 0; stage < equations.stages; ++stage) {
    for (const double size : *rowSizes) {
      for (int lane = 0; lane < equations.lanes; ++lane) *entry++ /= size;
    }
  }
  return laneNorms(model.comm(), evened.data(), length, equations.lanes);
}

/// The largest entry of `update`, against the field or else against each unknown's own terms.
double relativeSize(const SpatialModel& model, const StageEquations& equations,
                    const double* update, const double* unknowns) {
  const int lanes = equations.lanes;
  const Index entries = Index{model.size()} * lanes,
              length = Index{model.size()} * equations.stages;
  const Values sizes = fieldSizes(model, equations, unknowns);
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

bool rootIsNear(const SpatialModel& model, const StageEquations& equations, const double* residual,
                const double* update, const RowSizes& rowSizes, double tolerance,
                double* unknowns) {
  constexpr double leastMove = 1e-12;  // well above round-off
  const int lanes = equations.lanes;
  const Index length = Index{model.size()} * equations.stages, entries = length * lanes;
  const Values sizes = fieldSizes(model, equations, unknowns);
  const Values lengths = laneNorms(model.comm(), update, length, lanes);
  const FieldArray kept(unknowns, unknowns + entries);
  for (Index i = 0; i < entries; ++i) {
    if (update[i] != 0)
      unknowns[i] -=
          update[i] / lengths[i % lanes] * std::max(tolerance, leastMove) * sizes[i % lanes];
  }
  FieldArray change(entries);
  const bool leavesDomain =
      !messageOf([&] { equations.evaluate(unknowns, change.data()); }).empty();
  std::copy(kept.begin(), kept.end(), unknowns);
  if (leavesDomain) return true;
  for (Index i = 0; i < entries; ++i) change[i] -= residual[i];
  for (const RowSizes& rows : {RowSizes(), rowSizes}) {
    const Values changes = normsByRows(model, equations, change.data(), rows);
    const Values residuals = normsByRows(model, equations, residual, rows);
    for (int c = 0; c < lanes; ++c) {
      if (residuals[c] > underflow && changes[c] < residuals[c] / 2) return false;
    }
  }
  return true;
}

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
  const auto evenedNorms = [&] { return normsByRows(model, equations, residual.data(), rowSizes); };
  double change = HUGE_VAL;
  bool isMatrixFit = false, isStuck = false;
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
        (!rowSizes || largestRatio(evenedNorms(), firstByRows) <= goal))
      return;

    if (!isMatrixFit) inverse = linearize();
    if (iteration == 0 && rowSizes) firstByRows = evenedNorms();
    inverse.apply(residual.data(), update.data(), lanes, false);
    for (Index i = 0; i < entries; ++i) unknowns[i] -= update[i];

    const double lastChange =
        std::exchange(change, relativeSize(model, equations, update.data(), unknowns));
    if (!std::isfinite(change)) throw FailedStep(StepFailure::Singular);
    // A solver that gives up on a residual without saying so must not pass for convergence.
    if (change == 0 && *std::max_element(residuals.begin(), residuals.end()) > underflow)
      throw FailedStep(StepFailure::SpatialSolver);
    // A kept matrix or an iterative solver leaves an error of about the rate times the update.
    const double rate = iteration == 0 ? 1 : std::min(1.0, change / lastChange);
    isStuck =
        change * rate <= 1e-3 * tolerance || (change <= tolerance && rate > 0.5 && iteration > 0);
    if (isStuck &&
        rootIsNear(model, equations, residual.data(), update.data(), rowSizes, tolerance, unknowns))
      return;
    isMatrixFit = !isStuck && change < 1e-2 && (iteration == 0 || rate < 0.05);
  }
  if (!isStuck) throw FailedStep(StepFailure::NotConverged);
  throw UnfitModel(
      "Newton's updates are tiny, but the residual does not fall, so the model's Jacobian is far "
      "larger than the derivative of its f. For a ModelEvaluator, checkJacobian() says where");
}

}  // namespace TimeSchur::Details

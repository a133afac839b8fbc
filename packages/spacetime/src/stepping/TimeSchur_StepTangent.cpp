#include "stepping/TimeSchur_StepTangent.hpp"

#include <algorithm>

#include "stepping/TimeSchur_FieldNewton.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

}  // namespace

void mixStages(const StepRule& rule, Index size, const double* x, double* y, bool transposed) {
  const Scheme& scheme = rule.scheme();
  const auto weight = [&](Index i, Index j) {
    return j < scheme.stages ? rule.stepSize() * (transposed ? scheme.a[j][i] : scheme.a[i][j]) : 0;
  };
  const auto stage = [&](Index j) { return x + std::min<Index>(j, scheme.stages - 1) * size; };
  // Three terms in a pass, which is all of them for the usual methods.
  for (Index i = 0; i < scheme.stages; ++i) {
    double* sum = y + i * size;
    for (Index j = 0; j < scheme.stages; j += 3) {
      const double a = weight(i, j), b = weight(i, j + 1), c = weight(i, j + 2);
      const double *p = stage(j), *q = stage(j + 1), *r = stage(j + 2);
      for (Index k = 0; j == 0 && k < size; ++k) sum[k] = a * p[k] + b * q[k] + c * r[k];
      for (Index k = 0; j > 0 && k < size; ++k) sum[k] += a * p[k] + b * q[k] + c * r[k];
    }
  }
}

StepTangent::StepTangent(SpatialModel& model, const Krylov& krylov, const StepRule& rule,
                         const std::vector<StagePoint>& points)
    : comm_(model.comm()),
      krylov_(krylov),
      rule_(rule),
      size_(model.size()),
      stages_(rule.scheme().stages) {
  const int count = rule.scheme().stages;
  if (model.traits().hasConstantMass) shares_ = rule.sharesOfFirstStage();
  isUniform_ = points.size() == 1;
  const auto inverseOfCoupled = [&](const FieldPoint& point) {
    const std::optional<SpatialInverse> whole = model.inverseOfStages(point, rule.scheme());
    invertsStages_ = whole.has_value();
    double meanDiagonal = 0;
    for (int i = 0; i < count; ++i)
      meanDiagonal += std::max(rule.diagonal(i), 0.1 * rule.stepSize()) / count;
    return whole ? *whole : model.inverse(point, 1 / meanDiagonal, 1);
  };
  for (int i = 0; i < count; ++i) {
    const double diagonal = rule.diagonal(i);
    if (i > 0 && isUniform_ && (rule.isCoupled() || diagonal == rule.diagonal(i - 1))) {
      stages_[i] = stages_[i - 1];
      continue;
    }
    const FieldPoint point = points[isUniform_ ? 0 : i].view(rule.stepSize(), i);
    Matrices& matrices = stages_[i];
    const bool isExplicit = !rule.isCoupled() && diagonal == 0;
    if (!isExplicit) matrices.mass = model.mass(point);
    if (rule.isCoupled() || isExplicit) matrices.stiffness = model.stiffness(point);
    if (rule.isCoupled()) {
      if (i == 0) matrices.inverse = inverseOfCoupled(point);
    } else if (!isExplicit) {
      matrices.inverse = model.inverse(point, 1 / diagonal, 1);
    } else if (shares_.empty()) {
      matrices.inverse = model.inverse(point, 1, 0);
    }
  }
}

void StepTangent::apply(double* states, int lanes, bool transposed) const {
  FieldArray first(shares_.empty() ? 0 : Index{lanes} * size_, 0.0);
  const StepRule::Stage stage = [&](int i, double* start, double* increments) {
    if (rule_.isCoupled()) return applyCoupled(start, increments, lanes, transposed);
    if (shares_.empty()) return applyStage(i, start, increments, lanes, transposed);
    applyShared(i, start, increments, lanes, transposed, first);
  };
  FieldArray work;
  transposed ? rule_.advanceTransposed(states, Index{size_} * lanes, stage)
             : rule_.advance(states, Index{size_} * lanes, 1, stage, work);
}

// Implicit: D = (inv(W) M / diagonal - I) z. Explicit: D = -h inv(M) dF/dx z.
void StepTangent::applyStage(int stage, double* start, double* increments, int lanes,
                             bool transposed) const {
  const Matrices& matrices = stages_[stage];
  const double diagonal = rule_.diagonal(stage);
  const SpatialOperator& coupling = diagonal != 0 ? matrices.mass : matrices.stiffness;
  const double* from = transposed ? increments : start;
  double* to = transposed ? start : increments;
  (transposed ? matrices.inverse.apply : coupling)(from, to, lanes, transposed);
  (transposed ? coupling : matrices.inverse.apply)(to, to, lanes, transposed);
  for (Index i = 0; i < Index{lanes} * size_; ++i)
    to[i] = diagonal != 0 ? to[i] / diagonal - from[i] : -rule_.stepSize() * to[i];
}

// first = dF/dx u, and D = inv(W) (M z / diagonal - share first) - z.
void StepTangent::applyShared(int stage, double* start, double* increments, int lanes,
                              bool transposed, FieldArray& first) const {
  const Matrices& matrices = stages_[stage];
  const double diagonal = rule_.diagonal(stage);
  const std::size_t entries = first.size();
  if (stage == 0 && transposed) {
    matrices.stiffness(first.data(), start, lanes, true);
  } else if (stage == 0) {
    matrices.stiffness(start, first.data(), lanes, false);
    std::fill_n(increments, entries, 0.0);
  } else if (transposed) {
    matrices.inverse.apply(increments, start, lanes, true);
    for (std::size_t i = 0; i < entries; ++i) first[i] -= shares_[stage] * start[i];
    matrices.mass(start, start, lanes, true);
    for (std::size_t i = 0; i < entries; ++i) start[i] = start[i] / diagonal - increments[i];
  } else {
    matrices.mass(start, increments, lanes, false);
    for (std::size_t i = 0; i < entries; ++i)
      increments[i] = increments[i] / diagonal - shares_[stage] * first[i];
    matrices.inverse.apply(increments, increments, lanes, false);
    for (std::size_t i = 0; i < entries; ++i) increments[i] -= start[i];
  }
}

// D = -h a inv(S) [dF/dx(i) z]
void StepTangent::applyCoupled(double* start, double* increments, int lanes,
                               bool transposed) const {
  const auto count = static_cast<Index>(stages_.size());
  const Index block = Index{size_} * lanes;
  FieldArray slopes(count * block);
  if (transposed) {
    mixStages(rule_, block, increments, slopes.data(), true);
    solveCoupled(slopes.data(), lanes, true);
    std::fill_n(start, block, 0.0);
    for (Index i = 0; i < count; ++i) {
      double* slope = slopes.data() + i * block;
      stages_[i].stiffness(slope, slope, lanes, true);
      for (Index k = 0; k < block; ++k) start[k] -= slope[k];
    }
  } else {
    for (Index i = 0; i < count; ++i)
      stages_[i].stiffness(start, slopes.data() + i * block, lanes, false);
    solveCoupled(slopes.data(), lanes, false);
    for (double& slope : slopes) slope = -slope;
    mixStages(rule_, block, slopes.data(), increments, false);
  }
}

void StepTangent::multiplyCoupled(const double* x, double* y, bool transposed) const {
  const auto count = static_cast<Index>(stages_.size());
  Values work(count * size_);
  if (!transposed) mixStages(rule_, size_, x, work.data(), false);
  for (Index i = 0; i < count; ++i) {
    stages_[i].stiffness((transposed ? x : work.data()) + i * size_,
                         (transposed ? work.data() : y) + i * size_, 1, transposed);
  }
  if (transposed) mixStages(rule_, size_, work.data(), y, true);
  for (Index i = 0; i < count; ++i)
    stages_[i].mass(x + i * size_, work.data() + i * size_, 1, transposed);
  for (Index k = 0; k < count * size_; ++k) y[k] += work[k];
}

void StepTangent::solveCoupled(double* x, int lanes, bool transposed) const {
  if (invertsStages_ && isUniform_) return stages_[0].inverse.apply(x, x, lanes, transposed);
  Values own(stages_.size() * size_);
  for (int lane = 0; lane < lanes; ++lane) {
    copyFromLane(x, lanes, lane, static_cast<Index>(own.size()), own.data());
    iterateCoupled(own.data(), transposed);
    copyToLane(own.data(), static_cast<Index>(own.size()), lane, lanes, x);
  }
}

// The matrices of one point precondition all stages, on the left so that the residual is in the
// units of the state.
void StepTangent::iterateCoupled(double* x, bool transposed) const {
  const int count = static_cast<int>(stages_.size());
  const Index entries = Index{count} * size_;
  const auto precondition = [&](double* vectors) {
    for (Index i = 0; i < (invertsStages_ ? 1 : count); ++i)
      stages_[0].inverse.apply(vectors + i * size_, vectors + i * size_, 1, transposed);
  };
  Values load(x, x + entries);
  precondition(load.data());
  const Krylov::Apply matrix = [&](const double* from, double* to) {
    multiplyCoupled(from, to, transposed);
    precondition(to);
  };
  if (krylov_.solve(matrix, nullptr, entries, load.data(), x, 1e-10).converged) return;
  // Round-off or an iterative W may bar the last digits. Newton's method does without them.
  Values miss(entries);
  matrix(x, miss.data());
  for (Index i = 0; i < entries; ++i) miss[i] -= load[i];
  const auto sizeOf = [&](const Values& v) { return laneNorms(comm_, v.data(), entries, 1)[0]; };
  const double goal = 1e-4 * sizeOf(load);
  if (!(sizeOf(miss) < goal)) throw SpatialSolveFailure("no convergence for the coupled stages");
}

}  // namespace TimeSchur::Details

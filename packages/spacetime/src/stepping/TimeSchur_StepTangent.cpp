#include "stepping/TimeSchur_StepTangent.hpp"

#include <algorithm>

#include "stepping/TimeSchur_FieldNewton.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

}  // namespace

void mixStages(const StepRule& rule, int size, const double* x, double* y, bool transposed) {
  const Scheme& scheme = rule.scheme();
  std::fill_n(y, Index{scheme.stages} * size, 0.0);
  for (Index i = 0; i < scheme.stages; ++i) {
    for (Index j = 0; j < scheme.stages; ++j) {
      const double factor = rule.stepSize() * (transposed ? scheme.a[j][i] : scheme.a[i][j]);
      for (int k = 0; k < size; ++k) y[i * size + k] += factor * x[j * size + k];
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
  if (model.hasConstantMass()) shares_ = rule.sharesOfFirstStage();
  for (int i = 0; i < count; ++i)
    meanDiagonal_ += std::max(rule.diagonal(i), 0.1 * rule.stepSize()) / count;
  for (int i = 0; i < count; ++i) {
    const double diagonal = rule.diagonal(i);
    if (i > 0 && points.size() == 1 && (rule.isCoupled() || diagonal == rule.diagonal(i - 1))) {
      stages_[i] = stages_[i - 1];
      continue;
    }
    const StagePoint& stored = points[points.size() == 1 ? 0 : i];
    const FieldPoint point{stored.t, stored.x.data(), stored.xDot.data(), rule.stepSize(), i};
    Matrices& matrices = stages_[i];
    if (rule.isCoupled()) {
      matrices = {model.mass(point), model.stiffness(point),
                  i == 0 ? model.inverse(point, 1 / meanDiagonal_, 1) : SpatialInverse{}};
    } else if (diagonal != 0) {
      matrices = {model.mass(point), nullptr, model.inverse(point, 1 / diagonal, 1)};
    } else {
      matrices = {nullptr, model.stiffness(point),
                  shares_.empty() ? model.inverse(point, 1, 0) : SpatialInverse{}};
    }
  }
}

void StepTangent::apply(double* states, int columns, bool transposed) const {
  Values first(shares_.empty() ? 0 : Index{columns} * size_, 0.0);
  const StepRule::Stage stage = [&](int i, double* start, double* increments) {
    if (rule_.isCoupled()) return applyCoupled(start, increments, columns, transposed);
    if (shares_.empty()) return applyStage(i, start, increments, columns, transposed);
    applyShared(i, start, increments, columns, transposed, first);
  };
  transposed ? rule_.advanceTransposed(states, size_, columns, stage)
             : rule_.advance(states, size_, columns, stage);
}

// Implicit: D = (inv(W) M / diagonal - I) z. Explicit: D = -h inv(M) dF/dx z.
void StepTangent::applyStage(int stage, double* start, double* increments, int columns,
                             bool transposed) const {
  const Matrices& matrices = stages_[stage];
  const double diagonal = rule_.diagonal(stage);
  const SpatialOperator& coupling = diagonal != 0 ? matrices.mass : matrices.stiffness;
  const double* from = transposed ? increments : start;
  double* to = transposed ? start : increments;
  (transposed ? matrices.inverse.apply : coupling)(from, to, columns, transposed);
  (transposed ? coupling : matrices.inverse.apply)(to, to, columns, transposed);
  for (Index i = 0; i < Index{columns} * size_; ++i)
    to[i] = diagonal != 0 ? to[i] / diagonal - from[i] : -rule_.stepSize() * to[i];
}

// first = dF/dx u, and D = inv(W) (M z / diagonal - share first) - z.
void StepTangent::applyShared(int stage, double* start, double* increments, int columns,
                              bool transposed, Values& first) const {
  const Matrices& matrices = stages_[stage];
  const double diagonal = rule_.diagonal(stage);
  const std::size_t entries = first.size();
  if (stage == 0 && transposed) {
    matrices.stiffness(first.data(), start, columns, true);
  } else if (stage == 0) {
    matrices.stiffness(start, first.data(), columns, false);
    std::fill_n(increments, entries, 0.0);
  } else if (transposed) {
    matrices.inverse.apply(increments, start, columns, true);
    for (std::size_t i = 0; i < entries; ++i) first[i] -= shares_[stage] * start[i];
    matrices.mass(start, start, columns, true);
    for (std::size_t i = 0; i < entries; ++i) start[i] = start[i] / diagonal - increments[i];
  } else {
    matrices.mass(start, increments, columns, false);
    for (std::size_t i = 0; i < entries; ++i)
      increments[i] = increments[i] / diagonal - shares_[stage] * first[i];
    matrices.inverse.apply(increments, increments, columns, false);
    for (std::size_t i = 0; i < entries; ++i) increments[i] -= start[i];
  }
}

// D = -h a inv(S) [dF/dx(i) z]
void StepTangent::applyCoupled(double* start, double* increments, int columns,
                               bool transposed) const {
  const auto count = static_cast<Index>(stages_.size());
  Values slopes(count * size_);
  Values mixed(count * size_);
  for (Index c = 0; c < columns; ++c) {
    double* z = start + c * size_;
    const auto incrementOf = [&](Index i) { return increments + (i * columns + c) * size_; };
    if (transposed) {
      for (Index i = 0; i < count; ++i)
        std::copy_n(incrementOf(i), size_, mixed.data() + i * size_);
      mixStages(rule_, size_, mixed.data(), slopes.data(), true);
      solveCoupled(slopes.data(), true);
      std::fill_n(z, size_, 0.0);
      for (Index i = 0; i < count; ++i) {
        stages_[i].stiffness(slopes.data() + i * size_, mixed.data(), 1, true);
        for (int k = 0; k < size_; ++k) z[k] -= mixed[k];
      }
    } else {
      for (Index i = 0; i < count; ++i)
        stages_[i].stiffness(z, slopes.data() + i * size_, 1, false);
      solveCoupled(slopes.data(), false);
      mixStages(rule_, size_, slopes.data(), mixed.data(), false);
      for (Index i = 0; i < count; ++i)
        std::transform(mixed.data() + i * size_, mixed.data() + (i + 1) * size_, incrementOf(i),
                       std::negate<>());
    }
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

// One W preconditions all stages, on the left so that the residual is in the units of the state.
void StepTangent::solveCoupled(double* x, bool transposed) const {
  const int count = static_cast<int>(stages_.size());
  const Index entries = Index{count} * size_;
  Values load(entries);
  stages_[0].inverse.apply(x, load.data(), count, transposed);
  const Krylov::Apply matrix = [&](const double* from, double* to) {
    multiplyCoupled(from, to, transposed);
    stages_[0].inverse.apply(to, to, count, transposed);
  };
  if (krylov_.solve(matrix, nullptr, entries, load.data(), x, 1e-10).converged) return;
  // Round-off or an iterative W may bar the last digits. Newton's method does without them.
  Values miss(entries);
  matrix(x, miss.data());
  for (Index i = 0; i < entries; ++i) miss[i] -= load[i];
  const auto sizeOf = [&](const Values& v) { return columnNorms(comm_, v.data(), entries, 1)[0]; };
  const double goal = 1e-4 * sizeOf(load);
  if (!(sizeOf(miss) < goal)) throw SpatialSolveFailure("no convergence for the coupled stages");
}

}  // namespace TimeSchur::Details

#include "stepping/TimeSchur_HeldNewton.hpp"

#include <algorithm>
#include <cmath>

#include "sparse/TimeSchur_LaneReductions.hpp"
#include "spatial/TimeSchur_RowSizes.hpp"

namespace TimeSchur::Details {
namespace {

constexpr int mostIterations = 8;
constexpr double slowestRate = 0.5;
constexpr double roundOff = 16 * machineEpsilon;  // of a row's terms
constexpr double sameStep = 1e-3;
constexpr int stepsPerSizes = 16;

// A shared matrix gives way to one for each lane if it needs this many solves even once the guesses
// have their history.
constexpr int tooManyForSharing = 3;
constexpr int usesToJudge = 8;

}  // namespace

HeldNewton::HeldNewton(SpatialModel& model, Index mostHeld)
    : model_(model), held_(mostHeld, sameStep) {}

void HeldNewton::reset(const SpatialCosts& costs) {
  held_.clear();
  massSizes_.clear();
  evaluationCost_ = costs.evaluation;
  factorsByLane_ = false;
}

HeldNewton::Held* HeldNewton::renew(const Matrix& matrix) {
  held_.makeRoomFor(matrix.key);
  std::optional<SpatialInverse> inverse;
  try {
    if (matrix.key.lanes > 1 && factorsByLane_) inverse = matrix.linearize(true);
    if (!inverse) inverse = matrix.linearize(false);
  } catch (const SpatialSolveFailure&) {
    return nullptr;
  }
  return inverse && inverse->rowSizes ? &held_.add(matrix.key, {*inverse}) : nullptr;
}

bool HeldNewton::solve(const StageEquations& equations, const Matrix& matrix,
                       const std::function<void(double*)>& guess, double tolerance,
                       double* unknowns) {
  const Index entries = Index{model_.size()} * equations.lanes;
  for (FieldArray* array : {&residual_, &lastResidual_, &update_})
    array->resize(equations.stages * entries);
  const bool isBatch = equations.lanes > 1;
  const double duration = matrix.key.stepSize;

  Held* held = held_.find(matrix.key);
  if (held != nullptr) {
    const SpatialInverse& inverse = held->inverse;
    const bool sharesBadly = isBatch && !factorsByLane_ && held->uses >= usesToJudge &&
                             held->fewestIterations >= tooManyForSharing;
    factorsByLane_ = factorsByLane_ || sharesBadly;
    const double evaluation = equations.stages * evaluationCost_;
    if (sharesBadly || held->excessIterations * (inverse.solveCost + evaluation) >
                           inverse.factorCost + 8 * evaluationCost_)
      held = nullptr;
  }
  for (;; held = nullptr) {
    guess(unknowns);
    equations.evaluate(unknowns, residual_.data());
    const bool isNew = held == nullptr;
    if (isNew && (held = renew(matrix)) == nullptr) return false;
    if (massSizes_.empty()) {
      const StagePoint point =
          StagePoint::of({0, equations.start, nullptr, 0, 0, 1, equations.lanes}, 0, model_.size());
      massSizes_ = termsOf(model_.mass({matrix.time, point.x.data(), nullptr, duration}),
                           std::vector<double>(model_.size(), 1.0), model_.comm());
    }
    const double age = (matrix.time - sizesTime_) / duration;
    if (isNew || static_cast<Index>(sizes_.size()) != entries || std::abs(age) > stepsPerSizes ||
        duration < sizesStep_ / 2) {
      sizesTime_ = matrix.time;
      sizesStep_ = duration;
      sizes_.resize(entries);
      hasSizes_ = model_.findTermSizes(duration, equations.start, sizes_.data(), equations.lanes);
    }
    if (const int solves = iterate(equations, *held, duration, tolerance, unknowns); solves > 0) {
      held->fewestIterations = std::min(held->fewestIterations, solves);
      held->excessIterations += solves - held->fewestIterations;
      ++held->uses;
      return true;
    }
    if (isNew && (!isBatch || std::exchange(factorsByLane_, true))) return false;
  }
}

int HeldNewton::iterate(const StageEquations& equations, const Held& held, double duration,
                        double tolerance, double* unknowns) {
  const double goal = 1e-4 * tolerance;
  double change = HUGE_VAL;
  for (int solves = 1; solves <= mostIterations; ++solves) {
    try {
      held.inverse.apply(residual_.data(), update_.data(), equations.lanes, false);
    } catch (const SpatialSolveFailure&) {
      return 0;
    }
    const double last = std::exchange(change, applyUpdate(equations, unknowns));
    const double rate = solves == 1 ? slowestRate : change / last;
    const bool isSlow = solves > 1 && !(rate < slowestRate);
    if (change == HUGE_VAL || (isSlow && change > tolerance)) return 0;

    residual_.swap(lastResidual_);
    equations.evaluate(unknowns, residual_.data());
    // The updates to come sum to change rate / (1 - rate).
    const bool hasConverged = isSlow || change * rate <= goal * (1 - rate);
    const Verdict verdict =
        judge(equations, unknowns, held.inverse.rowSizes->data(), goal / duration, solves > 1);
    if (verdict == Verdict::Small || (hasConverged && verdict == Verdict::Excused)) return solves;
    if (isSlow) return 0;
  }
  return 0;
}

double HeldNewton::applyUpdate(const StageEquations& equations, double* unknowns) {
  const int lanes = equations.lanes;
  const Index entries = Index{model_.size()} * lanes;
  const double scale = equations.scale;
  const double *start = equations.start, *sizes = hasSizes_ ? sizes_.data() : nullptr;
  LaneMaximum change, size;
  for (Index first = 0; first < equations.stages * entries; first += entries) {
    const double* update = update_.data() + first;
    double* y = unknowns + first;
    for (Index i = 0; i < entries; ++i) y[i] -= update[i];
    forEachPack(model_.size(), lanes, [&](auto zero, Index i) {
      using Value = decltype(zero);
      const Value own = magnitude(loadAs(zero, start + i)) + scale * magnitude(loadAs(zero, y + i));
      Value step = scale * magnitude(loadAs(zero, update + i));
      if (sizes != nullptr) step /= own + loadAs(zero, sizes + i) + smallestNormal;
      size.note(own);
      change.noteMagnitude(step);
    });
  }
  double found[2 * fieldLanes];
  for (int lane = 0; lane < lanes; ++lane) {
    found[lane] = change.of(lane, lanes);
    found[lanes + lane] = size.of(lane, lanes) + smallestNormal;
  }
  model_.comm().maxInSpace(found, 2 * lanes);
  double worst = 0;
  for (int lane = 0; lane < fieldLanes; ++lane) {
    largest_[lane] = found[lanes + lane % lanes];
    const double own = found[lane % lanes] / (sizes != nullptr ? 1 : largest_[lane]);
    worst = isFinite(own + largest_[lane]) ? std::max(worst, own) : HUGE_VAL;
  }
  return worst;
}

HeldNewton::Verdict HeldNewton::judge(const StageEquations& equations, const double* unknowns,
                                      const double* rowSizes, double massGoal,
                                      bool comparesWithLast) const {
  const int lanes = equations.lanes;
  const Index entries = Index{model_.size()} * lanes;
  const double scale = equations.scale, fall = comparesWithLast ? slowestRate : 0;
  const double *start = equations.start, *sizes = hasSizes_ ? sizes_.data() : nullptr;
  LaneMaximum worst;
  for (Index first = 0; first < equations.stages * entries; first += entries) {
    const double *now = residual_.data() + first, *last = lastResidual_.data() + first;
    const double* y = unknowns + first;
    forEachPack(model_.size(), lanes, [&](auto zero, Index i) {
      using Value = decltype(zero);
      const auto ofRow = [&](const double* rows) {
        return lanes == 1 ? loadAs(zero, rows + i) : Value(rows[i / fieldLanes]);
      };
      const Value size = sizes == nullptr ? loadAs(zero, largest_)
                                          : magnitude(loadAs(zero, start + i)) +
                                                scale * magnitude(loadAs(zero, y + i)) +
                                                loadAs(zero, sizes + i) + smallestNormal;
      const Value residual = magnitude(loadAs(zero, now + i));
      const Value excused =
          larger(roundOff * ofRow(rowSizes) * size, fall * magnitude(loadAs(zero, last + i)));
      worst.note(blend(residual <= massGoal * ofRow(massSizes_.data()) * size, zero,
                       blend(residual <= excused, Value(1.0), Value(2.0))));
    });
  }
  return static_cast<Verdict>(model_.comm().maxInSpace(worst.of(0, 1)));
}

}  // namespace TimeSchur::Details

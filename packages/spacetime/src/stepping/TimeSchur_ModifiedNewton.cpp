#include "stepping/TimeSchur_ModifiedNewton.hpp"

#include <algorithm>
#include <cmath>

#include "model/TimeSchur_Norm.hpp"
#include "spatial/TimeSchur_RowSizes.hpp"
#include "stepping/TimeSchur_LaneReductions.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

constexpr int mostHeldIterations = 12;
constexpr double slowestRate = 0.5;
constexpr double roundOff = 16 * machineEpsilon;  // of a row's terms
// With an old matrix, a residual counts as round-off only if it moves an unknown by less than
// mostHidden of its size, or has fallen to provenFall of the first residual.
constexpr double mostHidden = 1e-10;
constexpr double provenFall = 1e-3;

constexpr double sameHeldStep = 1e-3;  // for a held matrix

// A shared matrix is judged after usesToJudge steps, when the guesses have their history. With a
// matrix for each lane a step takes about solvesByLane solves, its factorizations included.
constexpr int usesToJudge = 8;
constexpr double solvesByLane = 2.4;

/// The sizes of the rows of M, but no larger than differences of the residual show them, since the
/// test of convergence must not rest on a matrix that may be wrong.
std::vector<double> massSizesAt(SpatialModel& model, const FieldPoint& point) {
  const std::vector<double> ones(model.size(), 1.0);
  std::vector<double> sizes = termsOf(model.mass(point), ones, model.comm());
  if (model.traits().isExplicit) return sizes;
  FieldPoint moving = point;
  moving.rate =
      std::max(laneNorms(model.comm(), point.x, model.size(), 1)[0], 1.0) / point.stepSize;
  std::vector<double> atRest(model.size()), measured = sizes;
  const auto difference = [&](const double* x, double* y, int /*lanes*/, bool /*transposed*/) {
    const std::vector<double> rate(x, x + model.size());
    moving.xDot = rate.data();
    model.residual(moving, y);
    for (int i = 0; i < model.size(); ++i) y[i] = (y[i] - atRest[i]) / moving.rate;
  };
  messageOf([&] {
    model.residual(point, atRest.data());
    measured = termsOf(difference, ones, model.comm());
  });
  for (int i = 0; i < model.size(); ++i) sizes[i] = smaller(sizes[i], measured[i]);
  return sizes;
}

}  // namespace

ModifiedNewton::ModifiedNewton(SpatialModel& model, Index mostHeld)
    : model_(model),
      floor_(componentNorm().floor()),
      holdsAny_(mostHeld > 0),
      held_(mostHeld, sameHeldStep) {}

void ModifiedNewton::reset(const SpatialCosts& costs) {
  held_.clear();
  massSizes_.reset();
  costs_ = costs;
  factorsByLane_ = false;
}

ModifiedNewton::Held* ModifiedNewton::renew(const Matrix& matrix) {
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

bool ModifiedNewton::isFasterByLane(const Held& shared) const {
  return shared.uses >= usesToJudge &&
         shared.fewestIterations * (costs_.laneSolve + costs_.laneEvaluation) >
             solvesByLane * (costs_.ownLaneSolve + costs_.laneEvaluation);
}

bool ModifiedNewton::isStale(const Held& held, int stages) const {
  return held.excessIterations * (held.inverse.solveCost + stages * costs_.evaluation) >
         held.inverse.factorCost + 8 * costs_.evaluation;
}

void ModifiedNewton::updateSizes(const StageEquations& equations, double t, bool hasNewMatrix) {
  const double duration = equations.duration;
  if (!massSizes_) {
    const StagePoint point =
        StagePoint::of({0, equations.start, nullptr, 0, 0, 1, equations.lanes}, 0, model_.size());
    massSizes_ = massSizesAt(model_, {t, point.x.data(), nullptr, duration});
  }
  if (hasNewMatrix || (hasSizes_ && !sizesStillHold(equations))) {
    const Index entries = Index{model_.size()} * equations.lanes;
    sizes_.resize(entries);
    hasSizes_ = model_.findTermSizes(duration, equations.start, sizes_.data(), equations.lanes);
    sizedState_.assign(equations.start, equations.start + (hasSizes_ ? entries : 0));
    sizedStep_ = duration;
  }
}

bool ModifiedNewton::solve(const StageEquations& equations, const Matrix& matrix,
                           const std::function<void(double*)>& guess, double tolerance,
                           double* unknowns) {
  if (!holdsAny_) return false;
  const Index entries = Index{model_.size()} * equations.lanes;
  for (FieldArray* array : {&residual_, &lastResidual_, &firstResidual_, &update_})
    array->resize(equations.stages * entries);
  const bool isBatch = equations.lanes > 1;

  Held* held = held_.find(matrix.key);
  if (held != nullptr && isBatch && !factorsByLane_ && isFasterByLane(*held)) {
    factorsByLane_ = true;
    held = nullptr;
  }
  if (held != nullptr && isStale(*held, equations.stages)) held = nullptr;
  for (;; held = nullptr) {
    guess(unknowns);
    equations.evaluate(unknowns, residual_.data());
    const bool isNew = held == nullptr;
    if (isNew && (held = renew(matrix)) == nullptr) return false;
    updateSizes(equations, matrix.time, isNew);
    if (const int solves = iterate(equations, *held, isNew && !isBatch, tolerance, unknowns);
        solves > 0) {
      held->fewestIterations = std::min(held->fewestIterations, solves);
      held->excessIterations += solves - held->fewestIterations;
      ++held->uses;
      return true;
    }
    if (isNew && (!isBatch || std::exchange(factorsByLane_, true))) return false;
  }
}

// Until an unknown has moved by a tenth of its size, or the step has halved.
bool ModifiedNewton::sizesStillHold(const StageEquations& equations) const {
  bool hold = static_cast<Index>(sizedState_.size()) == Index{model_.size()} * equations.lanes &&
              equations.duration >= sizedStep_ / 2;
  forEachPack(model_.size(), equations.lanes, [&](auto zero, Index i) {
    hold = hold && allLanes(magnitude(loadAs(zero, equations.start + i) -
                                      loadAs(zero, sizedState_.data() + i)) <=
                            0.1 * loadAs(zero, sizes_.data() + i));
  });
  return hold;
}

// terms + |move| + floor largest. The move counts since an unknown that starts from zero has no
// terms yet.
template <class Value>
TIMESCHUR_INLINE Value ModifiedNewton::sizeAt(const Value& zero, Index i, const Value& move) const {
  const Value largest = loadAs(zero, largest_) + smallestNormal;
  return hasSizes_ ? loadAs(zero, sizes_.data() + i) + magnitude(move) +
                         (floor_ * largest + smallestNormal)
                   : largest;
}

template <class IsSmall>
bool ModifiedNewton::inAllRows(const StageEquations& equations, const double* unknowns,
                               const IsSmall& isSmall) const {
  const int lanes = equations.lanes;
  const Index entries = Index{model_.size()} * lanes;
  bool holds = true;
  for (Index first = 0; holds && first < equations.stages * entries; first += entries) {
    forEachPack(model_.size(), lanes, [&](auto zero, Index i) {
      const auto ofRow = [&](const std::vector<double>& rows) {
        return lanes == 1 ? loadAs(zero, rows.data() + i) : decltype(zero)(rows[i / fieldLanes]);
      };
      holds = holds &&
              allLanes(isSmall(
                  zero, first + i, magnitude(loadAs(zero, residual_.data() + first + i)),
                  sizeAt(zero, i, equations.scale * loadAs(zero, unknowns + first + i)), ofRow));
    });
  }
  return model_.comm().allInSpace(holds);
}

int ModifiedNewton::iterate(const StageEquations& equations, const Held& held, bool isOwnMatrix,
                            double tolerance, double* unknowns) {
  const double goal = 1e-4 * tolerance, massGoal = goal / equations.duration;
  const auto isSmall = [&](auto /*zero*/, Index /*i*/, const auto& residual, const auto& size,
                           const auto& ofRow) {
    return residual <= massGoal * ofRow(*massSizes_) * size;
  };
  double change = HUGE_VAL;
  for (int solves = 1; solves <= mostHeldIterations; ++solves) {
    try {
      held.inverse.apply(residual_.data(), update_.data(), equations.lanes, false);
    } catch (const SpatialSolveFailure&) {
      return 0;
    }
    if (!subtractUpdate(equations, unknowns)) return 0;
    residual_.swap(solves == 1 ? firstResidual_ : lastResidual_);
    equations.evaluate(unknowns, residual_.data());
    if (inAllRows(equations, unknowns, isSmall)) return solves;

    const double last = std::exchange(change, sizeOfUpdate(equations, unknowns));
    const double rate = solves == 1 ? slowestRate : change / last;
    const bool isSlow = solves > 1 && !(rate < slowestRate);
    // Each row's own residual must fall by this factor, since it may converge far more slowly than
    // the largest update.
    const double fall = solves > 1 ? std::min(slowestRate, goal / change) : 0;
    const double* before = (solves > 1 ? lastResidual_ : firstResidual_).data();
    const double hidden = mostHidden / equations.duration;
    bool trustsMatrix = false;
    const auto hasRowConverged = [&](auto zero, Index i, const auto& residual, const auto& size,
                                     const auto& ofRow) {
      auto noise = roundOff * ofRow(*held.inverse.rowSizes) * size;
      if (!trustsMatrix) {
        noise =
            smaller(noise, larger(hidden * ofRow(*massSizes_) * size,
                                  provenFall * magnitude(loadAs(zero, firstResidual_.data() + i))));
      }
      return isSmall(zero, i, residual, size, ofRow) ||
             residual <= larger(noise, fall * magnitude(loadAs(zero, before + i)));
    };
    // The updates to come sum to change rate / (1 - rate). Slow ones that are small may be noise.
    const bool hasConverged = isSlow ? change <= tolerance : change * rate <= goal * (1 - rate);
    if (hasConverged && inAllRows(equations, unknowns, hasRowConverged)) return solves;
    trustsMatrix = hasConverged && isOwnMatrix &&
                   rootIsNear(model_, equations, before, update_.data(), held.inverse.rowSizes,
                              tolerance, unknowns);
    if (trustsMatrix && inAllRows(equations, unknowns, hasRowConverged)) return solves;
    if (isSlow) return 0;
  }
  return 0;
}

bool ModifiedNewton::subtractUpdate(const StageEquations& equations, double* unknowns) {
  const int lanes = equations.lanes;
  const Index entries = Index{model_.size()} * lanes;
  LaneMaximum most;
  for (Index first = 0; first < equations.stages * entries; first += entries) {
    forEachPack(model_.size(), lanes, [&](auto zero, Index i) {
      const auto y = loadAs(zero, unknowns + first + i) - loadAs(zero, update_.data() + first + i);
      store(y, unknowns + first + i);
      most.noteMagnitude(equations.scale * y);
      if (!hasSizes_) most.noteMagnitude(loadAs(zero, equations.start + i));
    });
  }
  for (int lane = 0; lane < lanes; ++lane) largest_[lane] = most.of(lane, lanes);
  model_.comm().maxInSpace(largest_, lanes);
  std::fill(largest_ + lanes, largest_ + fieldLanes, largest_[0]);
  return allFinite(largest_, lanes);
}

double ModifiedNewton::sizeOfUpdate(const StageEquations& equations, const double* unknowns) const {
  const Index entries = Index{model_.size()} * equations.lanes;
  LaneMaximum most;
  for (Index first = 0; first < equations.stages * entries; first += entries) {
    forEachPack(model_.size(), equations.lanes, [&](auto zero, Index i) {
      most.noteMagnitude(loadAs(zero, update_.data() + first + i) /
                         sizeAt(zero, i, equations.scale * loadAs(zero, unknowns + first + i)));
    });
  }
  return equations.scale * model_.comm().maxInSpace(most.of(0, 1));
}

}  // namespace TimeSchur::Details

#include "stepping/TimeSchur_FieldNewton.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/TimeSchur_Norm.hpp"
#include "model/TimeSchur_UnfitModel.hpp"
#include "spatial/TimeSchur_RowSizes.hpp"
#include "stepping/TimeSchur_LaneReductions.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

// No derivation or measurement is on record for these constants. The first decide only the cost,
// and where an iteration gives up.
constexpr int mostSimplifiedIterations = 12, mostFullIterations = 30;
constexpr double slowestRate = 0.5;
constexpr double smallChange = 1e-2, fastRate = 0.05;  // at which the full iteration keeps a matrix
constexpr double sameHeldStep = 1e-3;
constexpr int usesToJudge = 8;        // a shared matrix, by when the guesses have their history
constexpr double solvesByLane = 2.4;  // a step with own matrices, their factorizations included
constexpr double evaluationsPerJacobian = 8;

// These decide what passes for converged.
constexpr double goalByTolerance = 1e-4;
constexpr double roundOff = 16 * machineEpsilon;  // of a row's terms
constexpr double mostHidden = 1e-10, provenFall = 1e-3;
constexpr double leastMove = 1e-12;   // of a probe: well above round-off
constexpr double underflow = 1e-280;  // a residual below this may have lost its digits

/// The sizes of the rows of M, but no larger than differences of the residual show them, since the
/// test of convergence must not rest on a matrix that may be wrong.
Values massSizesAt(SpatialModel& model, const FieldPoint& point) {
  const Values ones(model.size(), 1.0);
  Values sizes = termsOf(model.mass(point), ones, model.comm());
  if (model.traits().isExplicit) return sizes;
  FieldPoint moving = point;
  moving.rate =
      std::max(laneNorms(model.comm(), point.x, model.size(), 1)[0], 1.0) / point.stepSize;
  Values atRest(model.size()), measured = sizes;
  const auto difference = [&](const double* x, double* y, int /*lanes*/, bool /*transposed*/) {
    const Values rate(x, x + model.size());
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

Values laneNorms(const Communicator& comm, const double* values, Index length, int lanes) {
  LaneMaximum most;
  forEachPack(length, lanes,
              [&](auto zero, Index i) { most.noteMagnitude(loadAs(zero, values + i)); });
  Values largest(lanes);
  for (int lane = 0; lane < lanes; ++lane) largest[lane] = most.of(lane, lanes);
  comm.maxInSpace(largest.data(), lanes);
  return largest;
}

/// One run of the loop, from what `unknowns` hold. It makes `inverse` unless that is there already.
class FieldNewton::Iteration {
 public:
  Iteration(FieldNewton& newton, const StageEquations& equations, bool isFull,
            SpatialInverse& inverse, double* unknowns)
      : newton_(newton),
        model_(newton.model_),
        equations_(equations),
        lanes_(equations.lanes()),
        entries_(Index{model_.size()} * lanes_),
        total_(equations.stages() * entries_),
        isFull_(isFull),
        isOwnMatrix_(isFull || (!inverse.apply && lanes_ == 1)),
        inverse_(inverse),
        unknowns_(unknowns) {}

  int solves() const { return solves_; }

  StepFailure run() try {
    evaluate();
    if (const double first = isFull_ ? largestResidual() : 1; first == 0 || first == HUGE_VAL)
      return first == 0 ? StepFailure::None : StepFailure::NotFinite;
    bool renews = !inverse_.apply;
    for (int k = 0; k < (isFull_ ? mostFullIterations : mostSimplifiedIterations); ++k) {
      if (isFull_ && k > 0 && largestResidual() == HUGE_VAL) {
        takeBackHalf();
        continue;
      }
      if (renews && !linearize()) return StepFailure::NotConverged;
      if (renews || k == 0) newton_.updateSizes(equations_, renews);
      // y -= inv(W) F(y)
      inverse_.apply(newton_.residual_.data(), newton_.update_.data(), lanes_, false);
      if (!subtractUpdate()) return StepFailure::Singular;
      ++solves_;
      newton_.residual_.swap(residualBefore());
      evaluate();

      if (hasConverged()) return StepFailure::None;
      // The solver has given up on a residual without saying so.
      if (change_ == 0) return StepFailure::SpatialSolver;
      if (!isFull_ && isSlow()) return StepFailure::NotConverged;
      renews = isFull_ &&
               (updatesAreDone() || change_ >= smallChange || (solves_ > 1 && rate_ >= fastRate));
    }
    if (!isFull_ || !updatesAreDone()) return StepFailure::NotConverged;
    throw UnfitModel(
        "Newton's updates are tiny, but the residual does not fall, so the model's Jacobian is far "
        "larger than the derivative of its f. For a ModelEvaluator, checkJacobian() says where");
  } catch (const SpatialSolveFailure&) {
    return StepFailure::SpatialSolver;
  }

 private:
  void evaluate() { equations_.evaluate(unknowns_, newton_.residual_.data()); }
  /// That from which the last update was found.
  FieldArray& residualBefore() const {
    return solves_ == 1 ? newton_.firstResidual_ : newton_.lastResidual_;
  }

  /// Without the sizes of its rows, a matrix can be judged only in the full iteration.
  bool linearize() {
    std::optional<SpatialInverse> made;
    if (!isFull_ && lanes_ > 1 && newton_.factorsByLane_)
      made = equations_.linearize(NewtonMatrix::ByLane);
    if (!made) made = equations_.linearize(isFull_ ? NewtonMatrix::Exact : NewtonMatrix::Shared);
    if (!made || (!isFull_ && !made->rowSizes)) return false;
    inverse_ = std::move(*made);
    if (judgesRows() && !newton_.massSizes_) {
      const StagePoint first =
          StagePoint::of({0, equations_.start, nullptr, 0, 0, 1, lanes_}, 0, model_.size());
      newton_.massSizes_ =
          massSizesAt(model_, {equations_.time, first.x.data(), nullptr, equations_.duration()});
    }
    return true;
  }

  /// Also sets `largest_`. False if an unknown is not finite.
  bool subtractUpdate() {
    const double *update = newton_.update_.data(), *start = equations_.start;
    const double scale = equations_.scale;
    const bool isField = !newton_.hasSizes_;
    LaneMaximum most;
    forEachEntry([&](auto zero, Index i, Index at) {
      const auto y = loadAs(zero, unknowns_ + at) - loadAs(zero, update + at);
      store(y, unknowns_ + at);
      most.noteMagnitude(scale * y);
      if (isField) most.noteMagnitude(loadAs(zero, start + i));
    });
    for (int lane = 0; lane < lanes_; ++lane) largest_[lane] = most.of(lane, lanes_);
    model_.comm().maxInSpace(largest_, lanes_);
    std::fill(largest_ + lanes_, largest_ + fieldLanes, largest_[0]);
    return allFinite(largest_, lanes_);
  }

  /// Of an update that has left the model's domain.
  void takeBackHalf() {
    for (Index i = 0; i < total_; ++i) unknowns_[i] += newton_.update_[i] *= 0.5;
    evaluate();
  }

  // The stopping test.

  bool hasConverged() {
    if (residualIsSmall()) return true;
    const double last = std::exchange(change_, sizeOfUpdate());
    rate_ = solves_ == 1 ? slowestRate : change_ / last;
    return updatesAreDone() && residualAgrees();
  }

  double goal() const { return goalByTolerance * equations_.tolerance; }
  bool isSlow() const { return solves_ > 1 && !(rate_ < slowestRate); }
  /// A constant model has its own test, which needs no sizes of M.
  bool judgesRows() const { return inverse_.rowSizes && !model_.traits().isConstant; }

  bool residualIsSmall() const {
    if (model_.traits().isConstant)
      return isWithin(newton_.residual_, equations_.tolerance, newton_.firstResidual_, 0);
    const double bound = goal() / equations_.duration();
    return inAllRows([&](auto /*zero*/, Index /*at*/, const auto& size, const auto& ofRow) {
      return bound * ofRow(*newton_.massSizes_) * size;
    });
  }

  /// The updates to come sum to change rate / (1 - rate). That overstates them in the full
  /// iteration, whose rate keeps falling. Slow ones that are small may be noise.
  bool updatesAreDone() const {
    if (isSlow()) return change_ <= equations_.tolerance;
    return change_ * rate_ <= (isFull_ ? 10 : 1) * goal() * (1 - rate_);
  }

  /// A matrix of another step or lane can vouch for nothing. One of these equations can say what
  /// round-off is, once a probe has borne it out. In the full iteration the probe suffices.
  bool residualAgrees() {
    return rowsFall(false) || (isOwnMatrix_ && rootIsNear() && (isFull_ || rowsFall(true)));
  }

  /// Whether each row's residual is small, is round-off, or falls as fast as the updates claim: it
  /// may converge far more slowly than the largest of those. Unless it `trustsMatrix`, round-off
  /// must also move an unknown by under mostHidden of its size, or be provenFall of the first
  /// residual.
  bool rowsFall(bool trustsMatrix) const {
    const double fall = solves_ > 1 ? std::min(slowestRate, goal() / change_) : 0;
    const double bound = goal() / equations_.duration(),
                 hidden = mostHidden / equations_.duration();
    const double *first = newton_.firstResidual_.data(), *before = residualBefore().data();
    return inAllRows([&](auto zero, Index at, const auto& size, const auto& ofRow) {
      const auto mass = ofRow(*newton_.massSizes_);
      auto noise = roundOff * ofRow(*inverse_.rowSizes) * size;
      if (!trustsMatrix) {
        noise = smaller(
            noise, larger(hidden * mass * size, provenFall * magnitude(loadAs(zero, first + at))));
      }
      return larger(bound * mass * size,
                    larger(noise, fall * magnitude(loadAs(zero, before + at))));
    });
  }

  /// Whether the update is small because the root is near, and not because the matrix is too large:
  /// a move of the tolerance along it must change the residual by half of itself.
  bool rootIsNear() {
    const FieldArray &update = newton_.update_, &residual = residualBefore();
    const Values states = laneNorms(model_.comm(), equations_.start, model_.size(), lanes_),
                 moves = normsOf(unknowns_), lengths = normsOf(update.data());
    const FieldArray kept(unknowns_, unknowns_ + total_);
    for (Index i = 0; i < total_; ++i) {
      const Index lane = i % lanes_;
      if (update[i] == 0) continue;
      unknowns_[i] -= update[i] / lengths[lane] * std::max(equations_.tolerance, leastMove) *
                      ((states[lane] + smallestNormal) / equations_.scale + moves[lane]);
    }
    FieldArray change(total_);
    const bool leavesDomain =
        !messageOf([&] { equations_.evaluate(unknowns_, change.data()); }).empty();
    std::copy(kept.begin(), kept.end(), unknowns_);
    for (Index i = 0; i < total_; ++i) change[i] -= residual[i];
    return leavesDomain || isWithin(residual, 2, change, underflow);
  }

  // Norms.

  Values normsOf(const double* values) const {
    return laneNorms(model_.comm(), values, total_ / lanes_, lanes_);
  }
  double largestResidual() const {
    return laneNorms(model_.comm(), newton_.residual_.data(), total_, 1)[0];
  }

  /// Whether |a| <= max(factor |b|, least) in each lane, also with each row divided by its size.
  bool isWithin(const FieldArray& a, double factor, const FieldArray& b, double least) const {
    const auto holds = [&](const FieldArray& left, const FieldArray& right) {
      const Values lefts = normsOf(left.data()), rights = normsOf(right.data());
      return std::equal(lefts.begin(), lefts.end(), rights.begin(),
                        [&](double x, double y) { return x <= std::max(factor * y, least); });
    };
    const auto byRows = [&](FieldArray values) {
      for (double* entry = values.data(); entry != values.data() + total_;) {
        for (const double size : *inverse_.rowSizes) {
          for (int lane = 0; lane < lanes_; ++lane) *entry++ /= size;
        }
      }
      return values;
    };
    return holds(a, b) && (!inverse_.rowSizes || holds(byRows(a), byRows(b)));
  }

  /// Calls visit(zero, i, at) as forEachPack() does, for entry i of a stage and `at` of all.
  template <class Visit>
  TIMESCHUR_HOST_INLINE void forEachEntry(const Visit& visit) const {
    for (Index first = 0; first < total_; first += entries_)
      forEachPack(model_.size(), lanes_, [&](auto zero, Index i) { visit(zero, i, first + i); });
  }

  /// What an entry is measured against: terms + |move|, or the largest of a field. An unknown that
  /// starts from zero has no terms yet, and takes the floor of the largest move.
  template <class Value>
  TIMESCHUR_HOST_INLINE Value sizeAt(const Value& zero, Index i, Index at) const {
    const Value largest = loadAs(zero, largest_) + smallestNormal;
    if (!newton_.hasSizes_) return largest;
    const Value terms = loadAs(zero, newton_.sizes_.data() + i);
    return blend(terms > zero, terms, floor_ * largest) +
           magnitude(equations_.scale * loadAs(zero, unknowns_ + at)) + 1e-280;
  }

  /// The largest relative size of the last update.
  double sizeOfUpdate() const {
    LaneMaximum most;
    forEachEntry([&](auto zero, Index i, Index at) {
      most.noteMagnitude(loadAs(zero, newton_.update_.data() + at) / sizeAt(zero, i, at));
    });
    return equations_.scale * model_.comm().maxInSpace(most.of(0, 1));
  }

  /// Whether |residual| <= boundOf(zero, at, size, ofRow) in every entry; never unless
  /// judgesRows().
  template <class Bound>
  bool inAllRows(const Bound& boundOf) const {
    if (!judgesRows()) return false;
    bool holds = true;
    forEachEntry([&](auto zero, Index i, Index at) {
      const auto ofRow = [&](const Values& rows) {
        return lanes_ == 1 ? loadAs(zero, rows.data() + i) : decltype(zero)(rows[i / fieldLanes]);
      };
      holds = holds && allLanes(magnitude(loadAs(zero, newton_.residual_.data() + at)) <=
                                boundOf(zero, at, sizeAt(zero, i, at), ofRow));
    });
    return model_.comm().allInSpace(holds);
  }

  alignas(64) double largest_[fieldLanes] = {};  // move in each lane, or entry of a field
  FieldNewton& newton_;
  SpatialModel& model_;
  const StageEquations& equations_;
  const int lanes_;
  const Index entries_, total_;  // of one stage, and of all
  const bool isFull_;
  const bool isOwnMatrix_;  // it is of these very equations
  const double floor_ = componentNorm().floor();
  SpatialInverse& inverse_;
  double* const unknowns_;
  int solves_ = 0;
  double change_ = HUGE_VAL,
         rate_ = 1;  // the size of the last update, and that over the one before
};

FieldNewton::FieldNewton(SpatialModel& model, Index mostHeld)
    : model_(model), holdsAny_(mostHeld > 0), held_(mostHeld, sameHeldStep) {}

void FieldNewton::reset(const SpatialCosts& costs) {
  held_.clear();
  massSizes_.reset();
  costs_ = costs;
  factorsByLane_ = false;
}

FieldNewton::Outcome FieldNewton::solve(const StageEquations& equations, double* unknowns) {
  const Index entries = Index{model_.size()} * equations.stages() * equations.lanes();
  for (FieldArray* array : {&residual_, &lastResidual_, &firstResidual_, &update_})
    array->resize(entries);
  if (holdsAny_ && !model_.traits().isConstant && solveSimplified(equations, unknowns))
    return {StepFailure::None, true};
  std::fill_n(unknowns, entries, 0.0);
  SpatialInverse inverse;
  return {Iteration(*this, equations, true, inverse, unknowns).run(), false};
}

// A failure is retried if there is a better matrix: a new one, or for lanes their own.
bool FieldNewton::solveSimplified(const StageEquations& equations, double* unknowns) {
  for (Held* held = heldFor(equations);; held = nullptr) {
    const bool isNew = held == nullptr;
    if (isNew) {
      held_.makeRoomFor(equations.key);
      held = &held_.add(equations.key, {});
    }
    equations.guess(unknowns);
    Iteration iteration(*this, equations, false, held->inverse, unknowns);
    if (iteration.run() == StepFailure::None) {
      held->fewestIterations = std::min(held->fewestIterations, iteration.solves());
      held->excessIterations += iteration.solves() - held->fewestIterations;
      ++held->uses;
      return true;
    }
    if (!held->inverse.apply) return false;
    if (isNew && (equations.lanes() == 1 || std::exchange(factorsByLane_, true))) return false;
  }
}

FieldNewton::Held* FieldNewton::heldFor(const StageEquations& equations) {
  Held* const held = held_.find(equations.key);
  if (held == nullptr || !held->inverse.apply) return nullptr;
  if (equations.lanes() > 1 && !factorsByLane_ && held->uses >= usesToJudge &&
      held->fewestIterations * (costs_.laneSolve + costs_.laneEvaluation) >
          solvesByLane * (costs_.ownLaneSolve + costs_.laneEvaluation)) {
    factorsByLane_ = true;
    return nullptr;
  }
  const double wasted =
      held->excessIterations * (held->inverse.solveCost + equations.stages() * costs_.evaluation);
  return wasted > held->inverse.factorCost + evaluationsPerJacobian * costs_.evaluation ? nullptr
                                                                                        : held;
}

void FieldNewton::updateSizes(const StageEquations& equations, bool hasNewMatrix) {
  if (!hasNewMatrix && (!hasSizes_ || sizesStillHold(equations))) return;
  const Index entries = Index{model_.size()} * equations.lanes();
  sizes_.resize(entries);
  sizedStep_ = equations.duration();
  hasSizes_ = model_.findTermSizes(sizedStep_, equations.start, sizes_.data(), equations.lanes());
  sizedState_.assign(equations.start, equations.start + (hasSizes_ ? entries : 0));
}

// Until an unknown has moved by a tenth of its size, or the step has halved.
bool FieldNewton::sizesStillHold(const StageEquations& equations) const {
  bool hold = static_cast<Index>(sizedState_.size()) == Index{model_.size()} * equations.lanes() &&
              equations.duration() >= sizedStep_ / 2;
  forEachPack(model_.size(), equations.lanes(), [&](auto zero, Index i) {
    hold = hold && allLanes(magnitude(loadAs(zero, equations.start + i) -
                                      loadAs(zero, sizedState_.data() + i)) <=
                            0.1 * loadAs(zero, sizes_.data() + i));
  });
  return hold;
}

}  // namespace TimeSchur::Details

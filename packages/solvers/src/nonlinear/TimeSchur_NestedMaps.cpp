#include "nonlinear/TimeSchur_NestedMaps.hpp"

#include <algorithm>
#include <utility>

#include "nonlinear/TimeSchur_OuterIteration.hpp"

namespace TimeSchur::Details {
namespace {

constexpr int innerIterations = 20;

std::shared_ptr<const AssembledSystem> assembled(const MapValues& values) {
  return std::static_pointer_cast<const AssembledSystem>(values.jacobian);
}

/// The local problems of all elements of `coarse` as one: `maps` with the cuts held.
class HeldCuts : public ElementMaps {
 public:
  HeldCuts(ElementMaps& maps, const Level& coarse) : maps_(maps), coarse_(coarse) {}

  const Level& level() const override { return maps_.level(); }

  MapValues evaluate(const PointValues& x, Tangent tangent) override {
    const MapValues values = maps_.evaluate(x, tangent);
    if (tangent == Tangent::None) return hold(x, values.ends, nullptr);
    point = x;
    jacobian = assembled(values);
    cutEnds = coarse_.makeValues(x.width());
    copyCutsUp(level(), values.ends, coarse_, cutEnds);
    return hold(x, values.ends, jacobian->withPinnedCuts());
  }

  // The last evaluation with a tangent, before the cuts were held.
  PointValues point;
  std::shared_ptr<const AssembledSystem> jacobian;
  PointValues cutEnds;

 private:
  MapValues hold(const PointValues& x, const PointValues& ends,
                 std::shared_ptr<const LinearSystem> pinned) const {
    const PointValues cuts = coarse_.makeValues(x.width());
    copyCutsUp(level(), x, coarse_, cuts);
    copyCutsDown(coarse_, cuts, level(), ends);
    return {ends, std::move(pinned)};
  }

  ElementMaps& maps_;
  const Level& coarse_;
};

NonlinearSettings innerSettings(const NonlinearSettings& outer) {
  NonlinearSettings inner;
  inner.relativeTolerance = std::min(outer.relativeTolerance, 1e-10);
  inner.maximumIterations = innerIterations;
  inner.reusesJacobian = false;
  return inner;
}

}  // namespace

NestedMaps::NestedMaps(std::unique_ptr<ElementMaps> finer, PointValues guess, const Window& window,
                       const Integrator& integrator, const NonlinearSettings& settings,
                       Index& iterations)
    : finer_(std::move(finer)),
      level_(finer_->level().at(finer_->level().index() + 1)),
      window_(window),
      integrator_(integrator),
      inner_(innerSettings(settings)),
      iterations_(iterations),
      extension_(std::move(guess)) {}

/// The last extension, moved to first order with its cuts.
PointValues NestedMaps::guessFor(const PointValues& x) const {
  PointValues guess = extension_.copy();
  if (linearization_) {
    const PointValues change = x.sameShape();
    copyCutsUp(finer_->level(), extension_, level_, change);
    change.assign(1, x, -1, change);
    guess.assign(1, guess, 1, linearization_->extend(change, Direction::Forward));
  }
  copyCutsDown(level_, x, finer_->level(), guess);
  return guess;
}

MapValues NestedMaps::evaluate(const PointValues& x, Tangent tangent) {
  const Level& fine = finer_->level();
  level_.importGhost(x);
  HeldCuts local(*finer_, level_);
  LevelProblem problem(local, window_, integrator_, inner_);
  const Outcome outcome = iterate(problem, guessFor(x), inner_);
  iterations_ += outcome.iterations;

  auto coarsening = std::make_shared<const Coarsening>(local.jacobian);
  const PointValues ends = local.cutEnds;
  if (outcome.convergedUpTo > 0) {
    // The last update came after the last evaluation. At a cut it is zero, and K gives -Phi of it.
    const PointValues update = outcome.x.sameShape();
    const PointValues effect = outcome.x.sameShape();
    const PointValues atCuts = x.sameShape();
    update.assign(1, outcome.x, -1, local.point);
    local.jacobian->apply(update, effect, Direction::Forward);
    copyCutsUp(fine, effect, level_, atCuts);
    ends.assign(1, ends, -1, atCuts);
  }
  Index solved = ends.points();
  while (solved > level_.firstEnd() &&
         fine.points().begin + fine.localPointOf(level_, solved - 1) > outcome.convergedUpTo)
    --solved;
  ends.device().forEach((ends.points() - solved) * ends.width(),
                        SetTo{ends.at(solved), notANumber});
  if (outcome.failure.empty()) {
    extension_ = outcome.x;
    linearization_ = coarsening;
  }

  if (tangent == Tangent::None) return {ends, nullptr};
  if (tangent == Tangent::Picard) {
    coarsening =
        std::make_shared<const Coarsening>(assembled(finer_->evaluate(local.point, tangent)));
  }
  return {ends, coarsening->schurComplement()};
}

}  // namespace TimeSchur::Details

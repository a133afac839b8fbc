#include "periodic/TimeSchur_Shooting.hpp"

#include "nonlinear/TimeSchur_NoxSetup.hpp"
#include "periodic/TimeSchur_TangentSteps.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr int longestRun = 40;

Values valuesOf(const PointValues& x) { return {x.data(), x.data() + x.size()}; }

PointValues pointOf(const Values& x) {
  PointValues point(1, static_cast<int>(x.size()));
  std::copy(x.begin(), x.end(), point.data());
  return point;
}

}  // namespace

class Shooting::Test : public NOX::StatusTest::Generic {
 public:
  using Status = NOX::StatusTest::StatusType;

  explicit Test(Shooting& shooting) : shooting_(shooting) {}

  Status checkStatus(const NOX::Solver::Generic& solver,
                     NOX::StatusTest::CheckType /*type*/) override {
    Trial& trial = dynamic_cast<const NoxGroup&>(solver.getSolutionGroup()).trial();
    verdict = shooting_.judge(trial, solver.getNumIterations());
    return getStatus();
  }
  Status getStatus() const override {
    return !verdict                         ? NOX::StatusTest::Unconverged
           : *verdict == Verdict::Converged ? NOX::StatusTest::Converged
                                            : NOX::StatusTest::Failed;
  }
  std::ostream& print(std::ostream& stream, int /*indent*/) const override { return stream; }

  std::optional<Verdict> verdict;

 private:
  Shooting& shooting_;
};

double Shooting::singularAmplification() const {
  if (map_.takesDifferences) return 1e6;
  return map_.shot().hasFirings || !map_.flow().step().isExact() ? 1e7 : 1e10;
}

double Shooting::relativeSize(const Values& change, const Values& weights) const {
  return std::max(maxNorm(map_.comm(), {change.begin(), change.end() - 1}, weights),
                  std::abs(change.back()) / map_.shot().period());
}

void Shooting::evaluate(Trial& trial) {
  if (trial.residual.isAllocated()) return;
  const Shot& shot = map_.evaluate(valuesOf(trial.x));
  Values residual(shot.x.size(), shot.solve.converged ? 0 : notANumber);
  for (std::size_t i = 0; i < shot.residual.size(); ++i)
    residual[i] = shot.residual[i] / first_.weights[i];
  trial.residual = pointOf(residual);
}

// A far iterate may take very long to solve from, so in one update the state of a nonlinear model
// grows at most 30-fold, and the period changes by at most a half.
void Shooting::findUpdate(Trial& trial) {
  if (trial.update.isAllocated()) return;
  const Communicator& comm = map_.comm();
  const Shot& shot = map_.evaluate(valuesOf(trial.x));
  const bool isLinear = map_.flow().timeModel().traits().isLinear && !shot.hasFirings;
  const double residual = maxNorm(comm, shot.residual, shot.weights);
  const double forcing =
      std::max(0.01 * (conserves ? model_.tolerance() : model_.askedTolerance()) / residual,
               isLinear ? 0 : 0.1 * residual);
  Values b = shot.residual;
  b.push_back(0);
  // The preconditioner of a constant model is nearly exact. GMRES is skipped while each update
  // divides the residual by 1e3.
  const double before = last_.x.empty() ? HUGE_VAL : maxNorm(comm, last_.residual, shot.weights);
  trustsPreconditioner_ = trustsPreconditioner_ && residual < 1e-3 * before;
  // What is left at the tolerance may be an error in a total, which no update removes.
  const double reachable =
      conserves && !assemblesMonodromy(map_) ? model_.tolerance() / residual : 0;
  update_ = reachable >= 1
                ? CyclicSolution{Values(b.size(), 0.0), 1, true}
                : solveCyclicSchur(map_, b,
                                   {std::max(std::min(forcing, 0.01), 0.1 * reachable), false,
                                    mostAmplification(), trustsPreconditioner_, conserves});
  const double growth =
      maxNorm(comm, {update_.x.begin(), update_.x.end() - 1}) / (30 * maxNorm(comm, shot.weights));
  const double excess =
      std::max({1.0, isLinear ? 0 : growth, 2 * std::abs(update_.x.back()) / shot.period()});
  trial.update = pointOf(update_.x);
  trial.update.assign(1 / excess, trial.update, 0, trial.update);
}

bool Shooting::isAtRest(const Shot& shot) const {
  Values least(shot.weights.size());
  for (std::size_t i = 0; i < least.size(); ++i) {
    least[i] = std::min(100 * model_.askedTolerance(), 1e-3) * shot.weights[i] +
               (referenceRanges.empty() ? 0 : 1e-6 * referenceRanges[i]);
  }
  return maxNorm(map_.comm(), shot.ranges, least) <= 1;
}

// Stalled after three iterates that reduce neither the best nor the last residual by 1%, or if T
// has changed 8-fold. A full step on a slow mode often raises the residual of the fast ones once.
bool Shooting::hasStalled(const Shot& shot) {
  for (std::size_t i = 0; i < shot.weights.size(); ++i)
    largestWeights_[i] = std::max(largestWeights_[i], shot.weights[i]);
  const auto sizeOf = [&](const Shot& own) {
    return maxNorm(map_.comm(), own.residual, largestWeights_);
  };
  if (sizeOf(shot) < 0.99 * sizeOf(best_)) {
    best_ = shot;
    setbacks_ = 0;
  } else if (!last_.x.empty() && sizeOf(shot) >= 0.99 * sizeOf(last_)) {
    ++setbacks_;
  }
  last_ = shot;
  return setbacks_ > 2 || std::abs(std::log2(shot.period() / first_.period())) > 3;
}

// Chosen steps make Phi noisy at the tolerance, and so does the round-off of the largest unknown.
bool Shooting::isWithinNoise(const Shot& shot) const {
  const double tolerance = model_.askedTolerance();
  Values weights = shot.weights;
  const double roundOff = 1e-15 * maxNorm(map_.comm(), shot.weights) / tolerance;
  for (double& weight : weights) weight += roundOff;
  const auto [least, most] =
      std::minmax({maxNorm(map_.comm(), shot.residual, weights), relativeSize(update_.x, weights)});
  return least <= 10 * tolerance && most <= mostError() &&
         least * amplification() <= 10 * mostError();
}

// M has an error of the order of the residual. So the residual must meet the tightened tolerance,
// or a singular I - M could pass for regular.
bool Shooting::meetsTolerance(const Shot& shot, double change, double lastResidual) const {
  const bool resolvesOrbit = !model_.periodic().isAutonomous ||
                             change <= 0.01 * maxNorm(map_.comm(), shot.ranges, shot.weights);
  return update_.isSolved && resolvesOrbit &&
         ((residual_ <= model_.tolerance() && change <= model_.askedTolerance()) ||
          (residual_ > lastResidual / 2 && isWithinNoise(shot)));
}

// Near an equilibrium the period is arbitrary, and the iterates wander.
Shooting::Verdict Shooting::verdictOnStall(const Shot& shot) const {
  const auto extent = [&](const Shot& own) {
    return maxNorm(map_.comm(), own.ranges, first_.weights);
  };
  const bool hasShrunk = extent(shot) < 0.1 * extent(first_) && shot.period() > first_.period() / 2;
  return model_.periodic().isAutonomous && hasShrunk ? Verdict::Equilibrium : Verdict::Stalled;
}

std::optional<Shooting::Verdict> Shooting::judge(Trial& trial, int iteration) {
  iterations += iteration > 0 ? 1 : 0;
  const Shot& shot = map_.evaluate(valuesOf(trial.x));
  if (!shot.solve.converged) return Verdict::Stalled;
  if (model_.periodic().isAutonomous && isAtRest(shot)) return Verdict::Equilibrium;
  findUpdate(trial);
  const double lastResidual =
      std::exchange(residual_, maxNorm(map_.comm(), shot.residual, shot.weights));
  const double change = relativeSize(update_.x, shot.weights);
  const Index run = history.empty() ? 0 : history.back().window + (iteration == 0 ? 1 : 0);
  history.push_back({run, iteration, false, residual_, change});

  const bool hasConverged =
      (iteration > 0 || !trustsPreconditioner_) && meetsTolerance(shot, change, lastResidual);
  const bool isStuck = hasStalled(shot);
  if (amplification() > mostAmplification() &&
      (hasConverged || change <= 10 * model_.askedTolerance() ||
       (isStuck && change <= mostError())))
    return Verdict::Undetermined;
  if (hasConverged) return Verdict::Converged;
  if (!isStuck && iteration < longestRun && !isOutOfIterations()) return std::nullopt;
  return verdictOnStall(shot);
}

Shooting::Verdict Shooting::run(Values& x, bool searchesLine) {
  first_ = best_ = map_.evaluate(x);
  if (!first_.solve.converged) return Verdict::Stalled;
  map_.limitSteps(first_.solve.steps);
  last_ = {};
  largestWeights_ = first_.weights;
  setbacks_ = 0;
  trustsPreconditioner_ = map_.constantModel() != nullptr && !conserves;
  residual_ = HUGE_VAL;

  Teuchos::ParameterList nox;
  if (searchesLine) {
    Teuchos::ParameterList& search = nox.sublist("Line Search").set("Method", "Backtrack");
    search.sublist("Backtrack").set("Reduction Factor", 0.3).set("Minimum Step", 1e-5);
    search.sublist("Backtrack").set("Recovery Step", 0.0);
  }
  const auto test = Teuchos::rcp(new Test(*this));
  buildNoxSolver(nox, Teuchos::rcp(new NoxGroup(this, map_.comm(), pointOf(x))), test, map_.comm())
      ->solve();
  map_.liftStepLimit();
  const Verdict verdict = test->verdict.value_or(Verdict::Stalled);
  x = verdict == Verdict::Stalled ? best_.x : map_.shot().x;
  if (verdict == Verdict::Converged) addScaled(1, update_.x, x.data());
  return verdict;
}

// A total c u that is linear stays as it is in the anchor's own period. Another agrees to second
// order in the distance, so the anchor must be near.
bool Shooting::keepsTotals(const Values& x) const {
  if (update_.conserved.empty() || anchor.residual.empty()) return false;
  const Communicator& comm = map_.comm();
  Values moved = anchor.state();
  addScaled(-1, {x.begin(), x.end() - 1}, moved.data());
  const double tolerance = model_.askedTolerance();
  const bool isNear = maxNorm(comm, moved, map_.shot().weights) <= std::sqrt(tolerance);
  // An event may set what looks conserved in the first periods.
  if (!isNear && map_.flow().schedule.events) return false;
  const auto size = static_cast<std::size_t>(comm.sumInSpace(map_.size()));
  for (std::size_t first = 0; first < update_.conserved.size(); first += size) {
    const auto changeBy = [&](const Values& change) {
      return std::abs(dot(comm, &update_.conserved[first] + comm.offsetInSpace(map_.size()),
                          change.data(), map_.size()));
    };
    if (changeBy(moved) > 10 * tolerance || (!isNear && changeBy(anchor.residual) > 1e-8))
      return false;
  }
  return true;
}

// An error e in each period moves the solution by A e, for the amplification A. So the tolerance is
// tightened until A e is small, or A is so large that I - M is singular.
Shooting::Verdict Shooting::runAndTighten(Values& x, bool searchesLine) {
  conserves = conserves && !assemblesMonodromy(map_);
  Verdict verdict = run(x, searchesLine);
  while (verdict == Verdict::Undetermined && mostAmplification() < 0.99 * singularAmplification()) {
    model_.tighten(mostError() / std::min({10 * amplification(), 1e4 * mostAmplification(),
                                           singularAmplification()}));
    map_.forget();
    verdict = run(x, searchesLine);
  }
  if (verdict != Verdict::Undetermined) return verdict;
  // A family of orbits may be so unstable that none closes to the tolerance.
  const double closure = model_.periodic().isAutonomous ? 1e-5 : 1e4 * model_.tolerance();
  if (residual_ > closure) return Verdict::Drifts;
  if (!keepsTotals(x)) return Verdict::NotIsolated;
  conserves = true;
  return Verdict::Converged;
}

Shooting::Verdict Shooting::converge(Values& x) {
  if (map_.takesDifferences) takeDifferences(map_);
  if (!map_.evaluate(x).solve.converged) return Verdict::Stalled;
  resolveUnexcitedModes(map_);
  const Values start = x;
  Verdict verdict = runAndTighten(x, false);
  if (verdict != Verdict::Converged && model_.traits().isSmall && model_.asked().errorControl &&
      !map_.takesDifferences && map_.evaluate(start).solve.converged && tangentsMissJumps(map_)) {
    takeDifferences(map_);
    verdict = runAndTighten(x = start, false);
  }
  return verdict == Verdict::Stalled && !isOutOfIterations() ? runAndTighten(x, true) : verdict;
}

std::string Shooting::explain(Verdict verdict) const {
  switch (verdict) {
    case Verdict::Converged:
      return {};
    case Verdict::Equilibrium:
      return "No periodic orbit was found, only an equilibrium. If there is one, give an initial "
             "state nearer to it.";
    case Verdict::NotIsolated:
      return "The periodic solution is not isolated: it has a Floquet multiplier of 1 and so "
             "belongs to a family, of which no total of the initial state picks one. Add damping, "
             "or eliminate what is conserved.";
    case Verdict::Drifts:
      return "There is no periodic solution near the guess: a Floquet multiplier is 1, and the "
             "state drifts from one period to the next, as in an undamped resonance or the "
             "integral of a source with a mean.";
    default:
      return text("No periodic solution was found in ", iterations,
                  " iterations. There may be none; if there is, give an initial state",
                  model_.periodic().isAutonomous ? " and a time span" : "", " nearer to it.");
  }
}

}  // namespace TimeSchur::Details

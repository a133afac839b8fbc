#include "periodic/TimeSchur_PeriodicFlow.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "marching/TimeSchur_Warning.hpp"
#include "periodic/TimeSchur_OrbitSearch.hpp"
#include "periodic/TimeSchur_PeriodicSchedule.hpp"
#include "periodic/TimeSchur_Stability.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {

using Values = std::vector<double>;

bool PeriodicFlow::relax(Values& x, int periods) {
  model_.changes = {};
  for (int k = 0; k < periods; ++k) {
    const Result next = map_.advance(x, false);
    if (!next.converged) return false;
    std::copy(next.finalState.begin(), next.finalState.end(), x.begin());
  }
  return true;
}

bool PeriodicFlow::isNear(const Shot& guess) const {
  const Shot& found = map_.shot();
  Values moved = guess.state(), sizes = found.ranges;
  addScaled(-1, {x_.begin(), x_.end() - 1}, moved.data());
  for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] += std::abs(found.centre[i]) + 1e-280;
  return maxNorm(map_.comm(), moved, sizes) < 1e-2;
}

// Its first period must be about that of the linearized map, d -> M d. A large model is not asked,
// as its transient costs too much.
bool PeriodicFlow::attracts(const Shot& guess) {
  if (!model_.traits().isSmall) return true;
  Values moved = guess.state();
  addScaled(-1, {x_.begin(), x_.end() - 1}, moved.data());
  Values miss = map_.monodromy(moved, false);
  addScaled(-1, moved, miss.data());
  addScaled(-1, guess.residual, miss.data());
  const Values& weights = map_.shot().weights;
  return maxNorm(map_.comm(), miss, weights) <= 0.3 * maxNorm(map_.comm(), guess.residual, weights);
}

// Where Newton's method stalls, the transient goes on from its best iterate. Where it leads to a
// state that the transient may not reach, such as an extinct population or a switch that stays on,
// the transient goes on from the guess. That state is kept in case nothing else is found.
std::string PeriodicFlow::searchWithPeriod(Shooting& shooting, PeriodicResult& result) {
  using Verdict = Shooting::Verdict;
  const Shot guess = shooting.anchor;
  if (!guess.solve.converged)
    return "No periodic solution was found, since the first period fails. " + guess.solve.message;
  const bool isLinear = map_.flow().timeModel().traits().isLinear && !schedule.events;
  std::optional<std::tuple<Values, PeriodicModel::Changes, PeriodicResult>> fallback;
  Values transient = x_;
  std::string reason;
  for (int periods = 1;; periods *= 4) {
    const bool fires = map_.evaluate(x_).hasFirings;
    Verdict verdict = shooting.converge(x_);
    if (verdict == Verdict::NotIsolated && fires && !map_.evaluate(x_).hasFirings)
      verdict = Verdict::Stalled;
    reason = shooting.explain(verdict);
    if (reason.empty()) reason = analyzeSolution(shooting, x_, result);
    // GMRES cannot tell a total, so a large model tries again with updates that keep all of them.
    const bool isSingular =
        verdict == Verdict::Drifts || reason == shooting.explain(Verdict::NotIsolated);
    if (isSingular && !assemblesMonodromy(map_) && !shooting.conserves) {
      shooting.conserves = true;
      model_.changes = {};
      model_.tighten(std::min(1e-10, model_.askedTolerance()));
      map_.forget();
      // A drift is small beside a state that GMRES has sent far out, but not beside the guess.
      const double closure = 10 * model_.tolerance() * maxNorm(map_.comm(), guess.weights) +
                             1e-6 * maxNorm(map_.comm(), guess.residual);
      if (shooting.converge(x_ = transient) == Verdict::Converged &&
          maxNorm(map_.comm(), map_.shot().residual) <= closure)
        reason = analyzeSolution(shooting, x_, result);
      if (!reason.empty()) break;
    }
    if (reason.empty()) {
      const bool isStable = result.stability != Stability::Unstable;
      if (isLinear || isNear(guess) || (isStable && (periods > 1 || attracts(guess)))) return {};
      if (!fallback || isStable) fallback.emplace(x_, model_.changes, result);
      if (isStable) periods = 16;
    }
    // The transient takes long to leave a solution that is barely unstable.
    const bool escapesSlowly = reason.empty() && model_.traits().isSmall &&
                               !result.multipliers.empty() &&
                               std::abs(result.multipliers[0]) < 1.05;
    if (isLinear || periods > (escapesSlowly ? 4096 : 256) || shooting.isOutOfIterations()) break;
    const bool keepsIterate = verdict == Verdict::Stalled && !schedule.events;
    if (!relax(keepsIterate ? x_ : transient, periods)) break;
    if (!keepsIterate) shooting.anchor = map_.evaluate(x_ = transient);
  }
  if (!fallback) return reason;
  std::tie(x_, model_.changes, result) = *fallback;
  return {};
}

// The orbits of a conservative system form a family, one of which passes through the guess. So the
// period alone is sought, by Gauss-Newton steps from that of the orbit which was found.
bool PeriodicFlow::closesAtGuess(Shooting& shooting) {
  constexpr int mostSteps = 6;
  Values x = shooting.anchor.x;
  x.back() = x_.back();
  for (int k = 0; k < mostSteps; ++k) {
    const Shot shot = map_.evaluate(x);
    if (!shot.solve.converged || !map_.model().traits().isSmall) return false;
    const Values slope = map_.byPeriod();
    double along = 0, square = smallestNormal;
    for (std::size_t i = 0; i < slope.size(); ++i) {
      along += slope[i] * shot.residual[i] / shot.weights[i] / shot.weights[i];
      square += std::pow(slope[i] / shot.weights[i], 2);
    }
    x.back() -= std::clamp(along / square, -x.back() / 4, x.back() / 4);
  }
  if (shooting.converge(x) != Shooting::Verdict::Converged) return false;
  x_ = x;
  return true;
}

PeriodicResult PeriodicFlow::solve(const Values& p, const Values& guess) {
  const double begin = MPI_Wtime();
  model_.begin(p);
  map_.begin(p, monitor);
  map_.flow().schedule = periodicSchedule(schedule, model_);
  const bool isAutonomous = model_.periodic().isAutonomous;
  map_.comm().refuseTogether([&] {
    if (isAutonomous && schedule.switchTimes && !schedule.switchTimes(p).empty()) refuseForcing();
  });
  x_ = guess;
  x_.push_back(model_.askedSpan());

  Shooting shooting(map_);
  PeriodicResult result;
  std::string failure;
  Failure kind = Failure::NoSolution;
  try {
    shooting.anchor = map_.evaluate(x_);
    failure = isAutonomous ? searchForOrbit(shooting, x_) : searchWithPeriod(shooting, result);
    if (isAutonomous && failure == shooting.explain(Shooting::Verdict::NotIsolated) &&
        closesAtGuess(shooting))
      failure.clear();
    if (isAutonomous && failure.empty()) failure = analyzeSolution(shooting, x_, result);
    if (!failure.empty()) result.solve = map_.shot().solve;
    if (result.solve.failure == Failure::ModelThrew) kind = Failure::ModelThrew;
  } catch (const InvalidInput&) {
    throw;
  } catch (const Interrupted&) {
    failure = "The search for a periodic solution was interrupted.";
    kind = Failure::Stopped;
  } catch (const std::runtime_error& error) {
    failure = text("The derivative across a period fails: ", withoutPreamble(error.what()));
  }

  isOfFamily_ = shooting.conserves;
  Result& solve = result.solve;
  solve.converged = failure.empty();
  if (solve.converged) {
    result.period = x_.back();
    solve.finalTime = model_.initialTime() + result.period;
    solve.finalState =
        consistent(map_.flow().timeModel(), model_.initialTime(), {x_.begin(), x_.end() - 1});
    solve.message = text("Found a periodic solution of period ", result.period, ".");
    addWarning(solve, std::exchange(solve.warning, {}));
    addWarning(solve, model_.asked().warning);
  } else {
    result = {solve};
    solve.failure = kind;
    solve.finalTime = model_.initialTime();
    solve.finalState = guess;
    solve.message = failure;
  }
  solve.nonlinearIterations = shooting.iterations;
  solve.history = std::move(shooting.history);
  map_.reportCosts(solve);
  solve.solveSeconds = map_.comm().max(MPI_Wtime() - begin);
  return result;
}

Result PeriodicFlow::trace() {
  map_.forget();
  return map_.flow().run(request(), true);
}

}  // namespace TimeSchur::Details

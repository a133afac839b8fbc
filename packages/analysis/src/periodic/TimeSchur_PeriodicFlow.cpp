#include "periodic/TimeSchur_PeriodicFlow.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "periodic/TimeSchur_PeriodicSchedule.hpp"
#include "periodic/TimeSchur_Returns.hpp"
#include "periodic/TimeSchur_TangentSteps.hpp"
#include "steps/TimeSchur_Vectors.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr const char* notIsolated =
    "The periodic solution is not isolated: it has a Floquet multiplier of 1 and so belongs to a "
    "family, as when something is conserved. Add damping, or eliminate what is conserved.";
constexpr const char* notAutonomous =
    R"(The model depends on the time, so its period is not "Unknown". Set "Periodic/Period" to )"
    R"("Time Span", and the span to the period of the forcing.)";

}  // namespace

// An error e in each period moves the solution by A e, for the amplification A. So the tolerance is
// tightened until A e is small, or A is so large that I - M is singular.
Shooting::Verdict PeriodicFlow::converge(Shooting& shooting) {
  Verdict verdict = Verdict::Stalled;
  if (!map_.evaluate(x_).solve.converged) return verdict;
  suitStepsToModes(map_);
  for (const bool searchesLine : {false, true}) {
    if (verdict != Verdict::Stalled || shooting.isOutOfIterations()) break;
    verdict = shooting.run(x_, searchesLine);
    while (verdict == Verdict::Undetermined &&
           shooting.mostAmplification() < 0.99 * shooting.singularAmplification()) {
      const double wanted = shooting.mostError() / std::min({10 * shooting.amplification(),
                                                             1e4 * shooting.mostAmplification(),
                                                             shooting.singularAmplification()});
      model_.tighten(wanted);
      map_.forget();
      verdict = shooting.run(x_, searchesLine);
    }
  }
  return verdict;
}

bool PeriodicFlow::isFinal(Verdict verdict, const Shooting& shooting) const {
  return shooting.isOutOfIterations() ||
         (verdict == Verdict::Undetermined && shooting.residual() <= 1e4 * model_.tolerance());
}

std::string PeriodicFlow::explain(Verdict verdict, const Shooting& shooting) const {
  if (verdict == Verdict::Converged) return {};
  if (verdict == Verdict::Equilibrium) {
    return "No periodic orbit was found, only an equilibrium. If there is one, give an initial "
           "state nearer to it.";
  }
  if (verdict == Verdict::Undetermined && shooting.residual() <= 1e4 * model_.tolerance())
    return notIsolated;
  if (verdict == Verdict::Undetermined) {
    return "There is no periodic solution near the guess: a Floquet multiplier is 1, and the state "
           "drifts from one period to the next, as in an undamped resonance or the integral of a "
           "source with a mean.";
  }
  return text("No periodic solution was found in ", shooting.iterations,
              " iterations. There may be none; if there is, give an initial state",
              model_.periodic().isAutonomous ? " and a time span" : "", " nearer to it.");
}

std::string PeriodicFlow::searchWithPeriod(Shooting& shooting) {
  if (const Result& first = map_.evaluate(x_).solve; !first.converged)
    return "No periodic solution was found, since the first period fails. " + first.message;
  const bool isLinear = map_.flow().timeModel().traits().isLinear && !schedule.events;
  for (int periods = 1;; periods *= 4) {
    const Verdict verdict = converge(shooting);
    std::string reason = explain(verdict, shooting);
    if (reason.empty() || isFinal(verdict, shooting) || isLinear || periods > 256) return reason;
    model_.changes = {};
    for (int k = 0; k < periods; ++k) {
      const Result next = map_.advance(x_, false);
      if (!next.converged) return reason;
      std::copy(next.finalState.begin(), next.finalState.end(), x_.begin());
    }
  }
}

// The same step is taken at other times. Its length is a power of two, which they hold exactly.
void PeriodicFlow::requireAutonomy(const Values& state) const {
  const TimeModel& model = map_.flow().timeModel();
  const double span = model_.askedSpan();
  const double h =
      std::exp2(std::floor(std::log2(std::min(span / 64, model_.asked().grid.stepSize(0)))));
  Values first;
  bool differs = false;
  for (const double fraction : {0.0, 0.137, 0.382, 0.618, 0.911, 2.718}) {
    const double from = h * std::ceil((model_.initialTime() + fraction * span) / h);
    Values end = state;
    end.resize(model.traits().size, 0.0);
    if (!messageOf([&] { model.interpolate({from, from + h, false}, from + h, end); }).empty())
      continue;
    end.resize(state.size());
    if (first.empty()) first = end;
    const double least = 1e-6 * maxNorm(map_.comm(), first);
    for (std::size_t i = 0; i < state.size(); ++i)
      differs = differs || std::abs(end[i] - first[i]) > 1e-8 * (std::abs(first[i]) + least);
  }
  if (map_.comm().max(differs ? 1 : 0) > 0) throw InvalidInput(notAutonomous);
}

bool PeriodicFlow::followTransient(Values& transient, int periods, Shooting& shooting) {
  const bool isFirst = periods == 0;
  model_.changes = {isFirst ? 3 : periods};
  model_.keepStepSize(transient.back());
  const auto advance = [&](bool records) {
    const Result result = map_.advance(transient, records);
    if (result.converged)
      std::copy(result.finalState.begin(), result.finalState.end(), transient.begin());
    return result.converged;
  };
  const Values start = map_.request(transient).initialState;
  const bool isSound = (isFirst || advance(false)) && advance(true);
  model_.changes = {};
  if (isFirst) requireAutonomy(start);
  if (!isSound) return false;

  const Path path = map_.flow().checkpoints().path();
  const Index origin = pointBetweenFirings(path, map_.firingTimes());
  if (isFirst) {
    requireAutonomy({transient.begin(), transient.end() - 1});
    shooting.referenceRanges = rangesOf(path, 0, map_.size());
  }
  // The guess of the period counts for much only near the guess of the state.
  const auto misfit = [&](const Return& own) {
    return own.distance +
           (isFirst ? 0.5 : 0.02) * std::abs(std::log(own.duration / transient.back()));
  };
  const std::vector<Return> returns =
      returnsOf(path, origin, map_.size(), map_.firingTimes(), map_.comm());
  const auto best = std::min_element(returns.begin(), returns.end(),
                                     [&](auto& a, auto& b) { return misfit(a) < misfit(b); });
  x_.assign(path.state(origin), path.state(origin) + map_.size());
  x_.push_back(best != returns.end() ? best->duration : transient.back());
  return true;
}

// An oscillator of high quality may take millions of periods to grow from a small start, from which
// Newton's method only finds the equilibrium. From outside the orbit it finds that.
bool PeriodicFlow::convergesFromOutside(const Shot& start, double factor, Shooting& shooting) {
  for (int i = 0; i < map_.size(); ++i)
    x_[i] = start.centre[i] + factor * (start.x[i] - start.centre[i]);
  x_.back() = start.period();
  model_.changes = {};
  map_.limitSteps(start.solve.steps);
  const bool isFound = converge(shooting) == Verdict::Converged;
  map_.liftStepLimit();
  return isFound;
}

std::string PeriodicFlow::searchForOrbit(Shooting& shooting) {
  Values transient = x_;
  std::string reason;
  for (const int periods : {0, 8, 64, 512}) {
    const bool goesOn = followTransient(transient, periods, shooting);
    if (!goesOn && periods > 0) break;
    model_.keepStepSize(x_.back());
    if (const Result& first = map_.evaluate(x_).solve; !first.converged)
      return "No periodic orbit was found, since a period of the transient fails. " + first.message;
    const Shot start = map_.shot();
    const int before = shooting.iterations;
    Verdict verdict = converge(shooting);
    const bool isAtRest = verdict == Verdict::Equilibrium && shooting.iterations == before;
    if (verdict == Verdict::Equilibrium && !isAtRest &&
        convergesFromOutside(start, 8 * std::max(periods, 1), shooting))
      verdict = Verdict::Converged;
    reason = explain(verdict, shooting);
    if (reason.empty()) reduceToLeastPeriod(shooting);
    if (reason.empty() || isFinal(verdict, shooting) || isAtRest || !goesOn) break;
  }
  return reason;
}

// An orbit that is traversed k times returns after T / k. One that is only close to that, after a
// period doubling, leads to another orbit from there, and is kept.
void PeriodicFlow::reduceToLeastPeriod(Shooting& shooting) {
  const Values found = x_, weights = map_.shot().weights;
  const PeriodicModel::Changes changes = model_.changes;
  const bool isGiven = !model_.asked().errorControl;
  const double doubt = std::max(100 * model_.tolerance() * shooting.amplification(), 1e-4);
  map_.record();
  for (const Return& back : returnsOf(map_.flow().checkpoints().path(), 0, map_.size(),
                                      map_.firingTimes(), map_.comm())) {
    const double turns = std::round(found.back() / back.duration);
    if (turns < 2 || back.distance > (isGiven ? 0.05 : 0.25) ||
        std::abs(turns * back.duration / found.back() - 1) > 0.1)
      continue;
    x_.back() /= turns;
    model_.keepStepSize(x_.back());
    Values moved(found.begin(), found.end() - 1);
    const bool isFound = converge(shooting) == Verdict::Converged;
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] -= x_[i];
    if (isFound && (isGiven || maxNorm(map_.comm(), moved, weights) <= doubt)) return;
    x_ = found;
    model_.changes = changes;
    model_.keepStepSize(x_.back());
    map_.forget();
  }
}

// Steps that were too long for the tangents may have misled the iteration too, so it goes on with
// shorter ones. Otherwise those serve for the multipliers alone.
std::string PeriodicFlow::analyze(Shooting& shooting, PeriodicResult& result) {
  const bool wantsMultipliers = model_.periodic().multipliers > 0;
  if (map_.shot().x.empty()) linearize();
  result.solve = map_.shot().solve;
  const PeriodicModel::Changes changes = model_.changes;
  TangentError error;
  if (model_.asked().errorControl && (wantsMultipliers || !model_.ownParameters().empty()) &&
      map_.constantModel() == nullptr)
    error = refineSteps(map_);
  if (error.wasCoarse) {
    const Verdict verdict = converge(shooting);
    if (verdict != Verdict::Converged) return explain(verdict, shooting);
    result.solve = map_.shot().solve;
  }
  Floquet floquet = wantsMultipliers ? floquetMultipliers(map_) : Floquet();
  if (!error.wasCoarse) model_.changes = changes;
  floquet.error = std::max({floquet.error, error.relative, 1 / shooting.singularAmplification()});
  if (!error.isSmall()) {
    floquet.warning = R"(The steps are too long for the Floquet multipliers and the derivatives; )"
                      R"(give a shorter "Maximum Time Step".)";
  }
  return classify(floquet, result);
}

std::string PeriodicFlow::classify(const Floquet& floquet, PeriodicResult& result) const {
  appendSentence(result.solve.warning, floquet.warning);
  result.multipliers = floquet.multipliers;
  Multipliers others = floquet.multipliers;
  const auto nearestToOne = [&] {
    return std::min_element(others.begin(), others.end(), [](const auto& a, const auto& b) {
      return std::abs(a - 1.0) < std::abs(b - 1.0);
    });
  };
  if (model_.periodic().isAutonomous && !others.empty() && std::abs(others.back()) < 1.5)
    others.erase(nearestToOne());
  // The direct solver has seen that already. A Krylov solver need not meet the direction.
  if (!assemblesMonodromy(map_) && !others.empty() &&
      std::abs(*nearestToOne() - 1.0) <= floquet.error)
    return notIsolated;
  if (result.multipliers.empty() || !floquet.warning.empty()) return {};
  const double excess = others.empty() ? -1 : std::abs(others.front()) - 1;
  result.stability = std::abs(excess) <= floquet.error ? Stability::Neutral
                     : excess < 0                      ? Stability::Stable
                                                       : Stability::Unstable;
  return {};
}

PeriodicResult PeriodicFlow::solve(const Values& p, const Values& guess) {
  const double begin = MPI_Wtime();
  model_.begin(p);
  map_.begin(p, monitor);
  map_.flow().schedule = periodicSchedule(schedule, model_);
  const bool isAutonomous = model_.periodic().isAutonomous;
  map_.comm().refuseTogether([&] {
    if (isAutonomous && schedule.switchTimes && !schedule.switchTimes(p).empty())
      throw InvalidInput(notAutonomous);
  });
  x_ = guess;
  x_.push_back(model_.askedSpan());

  Shooting shooting(map_);
  PeriodicResult result;
  std::string failure;
  Failure kind = Failure::NoSolution;
  try {
    failure = isAutonomous ? searchForOrbit(shooting) : searchWithPeriod(shooting);
    result.solve = map_.shot().solve;
    if (result.solve.failure == Failure::ModelThrew) kind = Failure::ModelThrew;
    if (failure.empty()) failure = analyze(shooting, result);
  } catch (const InvalidInput&) {
    throw;
  } catch (const Interrupted&) {
    failure = "The search for a periodic solution was interrupted.";
    kind = Failure::Stopped;
  } catch (const std::runtime_error& error) {
    failure = text("The derivative across a period fails: ", withoutPreamble(error.what()));
  }

  Result& solve = result.solve;
  solve.converged = failure.empty();
  if (solve.converged) {
    result.period = x_.back();
    solve.finalTime = model_.initialTime() + result.period;
    solve.finalState = request().initialState;
    solve.message = text("Found a periodic solution of period ", result.period, ".");
    if (solve.warning.find(model_.asked().warning) == std::string::npos)
      appendSentence(solve.warning, model_.asked().warning);
    if (!solve.warning.empty()) solve.message += " Warning: " + solve.warning;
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

void PeriodicFlow::linearize() {
  map_.forget();
  const Result& result = map_.evaluate(x_).solve;
  if (!result.converged) throw std::runtime_error(result.message);
}

std::shared_ptr<const Trajectory> PeriodicFlow::trajectory() {
  map_.forget();
  return map_.flow().run(request(), true).trajectory;
}

}  // namespace TimeSchur::Details

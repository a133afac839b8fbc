#include "periodic/TimeSchur_OrbitSearch.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "periodic/TimeSchur_Returns.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;
using Verdict = Shooting::Verdict;

class OrbitSearch {
 public:
  OrbitSearch(Shooting& shooting, Values& x)
      : shooting_(shooting), map_(shooting.map()), model_(map_.model()), x_(x) {}

  std::string run();

 private:
  /// Advances `transient` by 2 `periods` periods, or by 3 if that is 0. Sets `x_` to a point of
  /// the last part and the time that it takes to return there. False if a solve fails.
  bool followTransient(Values& transient, int periods);
  /// From `start`, enlarged about its centre by `factor`.
  bool convergesFromOutside(const Shot& start, double factor);
  void requireAutonomy(const Values& state) const;
  void reduceToLeastPeriod();

  Shooting& shooting_;
  PeriodMap& map_;
  PeriodicModel& model_;
  Values& x_;
};

// The same step is taken at other times. Its length is a power of two, which they hold exactly.
void OrbitSearch::requireAutonomy(const Values& state) const {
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
  if (map_.comm().any(differs)) refuseForcing();
}

bool OrbitSearch::followTransient(Values& transient, int periods) {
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
    shooting_.referenceRanges = rangesOf(path, 0, map_.size());
  }
  // misfit = distance + w |log(return time / guessed period)|. The weight w falls once the
  // transient has left the guess.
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
bool OrbitSearch::convergesFromOutside(const Shot& start, double factor) {
  for (int i = 0; i < map_.size(); ++i)
    x_[i] = start.centre[i] + factor * (start.x[i] - start.centre[i]);
  x_.back() = start.period();
  model_.changes = {};
  map_.limitSteps(start.solve.steps);
  const bool isFound = shooting_.converge(x_) == Verdict::Converged;
  map_.liftStepLimit();
  return isFound;
}

std::string OrbitSearch::run() {
  Values transient = x_;
  std::string reason;
  for (const int periods : {0, 8, 64, 512}) {
    const bool goesOn = followTransient(transient, periods);
    if (!goesOn && periods > 0) break;
    model_.keepStepSize(x_.back());
    if (const Result& first = map_.evaluate(x_).solve; !first.converged)
      return "No periodic orbit was found, since a period of the transient fails. " + first.message;
    const Shot start = map_.shot();
    const int before = shooting_.iterations;
    Verdict verdict = shooting_.converge(x_);
    const bool isAtRest = verdict == Verdict::Equilibrium && shooting_.iterations == before;
    if (verdict == Verdict::Equilibrium && !isAtRest &&
        convergesFromOutside(start, 8 * std::max(periods, 1)))
      verdict = Verdict::Converged;
    reason = shooting_.explain(verdict);
    if (reason.empty()) reduceToLeastPeriod();
    if (reason.empty() || verdict == Verdict::NotIsolated || shooting_.isOutOfIterations() ||
        isAtRest || !goesOn)
      break;
  }
  return reason;
}

// An orbit that is traversed k times returns after T / k. One that is only close to that, after a
// period doubling, leads to another orbit from there, and is kept.
void OrbitSearch::reduceToLeastPeriod() {
  const Values found = x_, weights = map_.shot().weights;
  const PeriodicModel::Changes changes = model_.changes;
  const bool isGiven = !model_.asked().errorControl;
  const double doubt = std::max(100 * model_.tolerance() * shooting_.amplification(), 1e-4);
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
    const bool isFound = shooting_.converge(x_) == Verdict::Converged;
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] -= x_[i];
    if (isFound && (isGiven || maxNorm(map_.comm(), moved, weights) <= doubt)) return;
    x_ = found;
    model_.changes = changes;
    model_.keepStepSize(x_.back());
    map_.forget();
  }
}

}  // namespace

void refuseForcing() {
  throw InvalidInput(
      R"(The model depends on the time, so its period is not "Unknown". Set "Periodic/Period" to )"
      R"("Time Span", and the span to the period of the forcing.)");
}

std::string searchForOrbit(Shooting& shooting, Values& x) { return OrbitSearch(shooting, x).run(); }

}  // namespace TimeSchur::Details

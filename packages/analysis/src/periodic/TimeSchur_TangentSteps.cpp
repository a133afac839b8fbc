#include "periodic/TimeSchur_TangentSteps.hpp"

#include "floquet/TimeSchur_Eigenvalues.hpp"
#include "steps/TimeSchur_StepStart.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// A vector that has every direction, with entries of the size of `weights`.
Values scattered(const PeriodMap& map, Values weights) {
  for (int i = 0; i < map.size(); ++i) weights[i] *= scatteredValue(i, map.comm().rankInSpace());
  return weights;
}

/// M times that.
Values probe(PeriodMap& map, const Values& weights) {
  return map.onFirstRank([&] { return map.monodromy(scattered(map, weights), false); });
}

/// The highest frequency of df/du that lasts through a period, for a small model. Its eigenvalues
/// are log(nu) / h for those nu of one very short step, which holds for a DAE too.
double lastingFrequency(PeriodMap& map) {
  StepLinearization& step = map.flow().step();
  const int n = step.size();
  const double h = map.shot().longestStep / 4096;
  Values state = map.shot().solve.finalState;
  state.resize(n, 0.0);
  const StepRule rule(map.flow().settings().stepper.scheme, h, 1);
  if (!step.take(rule, {{map.model().initialTime(), 0, h}}, state.data(), nullptr)) return 0;
  DenseMatrix tangents = identityMatrix(n);
  step.forward(tangents.values(), n, ParameterMoves::none());
  double highest = 0;
  for (const std::complex<double>& nu : eigenvaluesOf(tangents)) {
    const std::complex<double> rate = std::log(nu) / h;
    if (rate.real() * map.shot().period() > -20) highest = std::max(highest, rate.imag());
  }
  return highest;
}

}  // namespace

void resolveUnexcitedModes(PeriodMap& map) {
  PeriodicModel& model = map.model();
  if (!model.asked().errorControl) return;
  if (model.traits().isSmall) {
    const double frequency = map.onFirstRank([&] { return Values{lastingFrequency(map)}; })[0];
    if (frequency * map.shot().longestStep > 2) {
      model.changes.longestStep = 1 / frequency;
      map.linearizeAgain();
    }
  }
  if (!map.flow().timeModel().errorModel()->switchesMethod()) return;
  // No orbit whose errors grow that much in one period could be found anyway.
  const Values& weights = map.shot().weights;
  if (maxNorm(map.comm(), probe(map, weights), weights) <= 1e12) return;
  model.changes.isImplicit = true;
  map.linearizeAgain();
}

TangentError refineSteps(PeriodMap& map) {
  constexpr int mostHalvings = 8;
  PeriodicModel& model = map.model();
  const Values weights = map.shot().weights;
  Values coarse = probe(map, weights);
  TangentError error{HUGE_VAL};
  for (int halving = 0; halving < mostHalvings; ++halving) {
    const int order = map.flow().timeModel().errorModel()->order(Method::Stepper);
    model.changes.longestStep = map.shot().longestStep / 2;
    model.tighten(std::ldexp(model.tolerance(), -order - 1));
    map.linearizeAgain();
    const Values fine = probe(map, weights);
    addScaled(-1, fine, coarse.data());
    const double before = error.relative;
    error = {maxNorm(map.comm(), coarse, weights) /
                 std::clamp(maxNorm(map.comm(), fine, weights), 1.0, 1e300),
             halving > 0};
    // It may stop falling at the accuracy of the events' derivatives.
    if (error.isSmall() &&
        (error.relative <= 1e3 * model.askedTolerance() || error.relative > before / 2))
      break;
    coarse = fine;
  }
  return error;
}

// Compares M v with a forward difference of Phi. Only if they differ, two central differences tell
// a jump from truncation error and noise.
bool tangentsMissJumps(PeriodMap& map) {
  const std::shared_ptr<StepStart>& start = map.flow().step().stepStart;
  if (start && start->conditions() != nullptr) return false;
  if (!map.model().asked().errorControl || map.takesDifferences || map.constantModel() != nullptr ||
      !map.flow().step().isExact())
    return false;
  const Values weights = map.shot().weights, exact = probe(map, weights);
  Values direction = scattered(map, weights);
  direction.push_back(0);
  const double scale = std::max(maxNorm(map.comm(), exact, weights), 1.0);
  const auto distance = [&](Values a, const Values& b) {
    addScaled(-1, b, a.data());
    return maxNorm(map.comm(), a, weights) / scale;
  };
  const double move = std::sqrt(map.model().tolerance()), least = std::max(10 * move, 1e-4);
  const std::optional<Values> forward = map.difference(direction, 0, move);
  bool misses = forward && distance(*forward, exact) > least;
  if (misses) {
    const std::optional<Values> near = map.difference(direction, -3 * move, 3 * move),
                                far = map.difference(direction, -6 * move, 6 * move);
    misses = near && far && distance(*near, exact) > least + 5 * distance(*near, *far);
  }
  if (!map.model().traits().isSmall) map.record();
  return misses;
}

// The differences are good to the tolerance to the power 2/3. A low order cannot afford many
// digits.
void takeDifferences(PeriodMap& map) {
  PeriodicModel& model = map.model();
  const int order = map.flow().timeModel().errorModel()->order(Method::Stepper);
  model.tighten(std::min(model.tolerance(), std::pow(10.0, -std::min(order + 6, 11))));
  map.takesDifferences = true;
  map.forget();
}

}  // namespace TimeSchur::Details

#include "periodic/TimeSchur_TangentSteps.hpp"

#include "floquet/TimeSchur_Eigenvalues.hpp"
#include "steps/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// M v for a v that has every direction, with entries of the size of `weights`.
Values probe(PeriodMap& map, Values weights) {
  for (int i = 0; i < map.size(); ++i) weights[i] *= scatteredValue(i, map.comm().rankInSpace());
  return map.onFirstRank([&] { return map.monodromy(weights, false); });
}

void evaluateAgain(PeriodMap& map) {
  const Values x = map.shot().x;
  map.forget();
  if (const Result& result = map.evaluate(x).solve; !result.converged)
    throw std::runtime_error(result.message);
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

void suitStepsToModes(PeriodMap& map) {
  PeriodicModel& model = map.model();
  if (!model.asked().errorControl) return;
  if (model.traits().isSmall) {
    const double frequency = map.onFirstRank([&] { return Values{lastingFrequency(map)}; })[0];
    if (frequency * map.shot().longestStep > 2) {
      model.changes.longestStep = 1 / frequency;
      evaluateAgain(map);
    }
  }
  if (!map.flow().timeModel().errorModel()->switchesMethod()) return;
  // No orbit whose errors grow that much in one period could be found anyway.
  const Values& weights = map.shot().weights;
  if (maxNorm(map.comm(), probe(map, weights), weights) <= 1e12) return;
  model.changes.isImplicit = true;
  evaluateAgain(map);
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
    evaluateAgain(map);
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

}  // namespace TimeSchur::Details

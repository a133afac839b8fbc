#include "model/TimeSchur_SchemeStepping.hpp"

#include <algorithm>

#include "steppers/TimeSchur_Tableaus.hpp"

namespace TimeSchur::Details {

const Scheme& predictorScheme() {
  static const Scheme scheme = Scheme::rungeKutta(Tableaus::alexander3());
  return scheme;
}

const Scheme& schemeOf(Method method, const Settings& settings) {
  static const Scheme nonStiff = Scheme::rungeKutta(Tableaus::dormandPrince8());
  static const Scheme threeEighths = Scheme::rungeKutta(Tableaus::threeEighths());
  if (method == Method::Stepper) return settings.stepper.scheme;
  return method == Method::NonStiff ? nonStiff
         : method == Method::Short  ? threeEighths
                                    : predictorScheme();
}

void interpolateByScheme(const Scheme& stepper, const StepSpan& step, double t,
                         std::vector<double>& state,
                         const std::function<void(const Scheme&, const Sweep&)>& advance) {
  const auto [from, to, isOneSided] = step;
  const Scheme& scheme = stepper.oneStep();
  const auto size = static_cast<Index>(state.size());
  const Array work = allocate("interpolation", 2 + 3 * size);
  work(0) = from;
  work(1) = scheme.hasPolynomial ? to : t;
  double* const sizes = std::copy(state.begin(), state.end(), work.data() + 2);
  Sweep sweep;
  sweep.segments = 1;
  sweep.spans = work.data();
  sweep.isOneSided = isOneSided;
  sweep.starts = work.data() + 2;
  sweep.stageOptions = {0, sizes};
  sweep.ends =
      std::transform(state.begin(), state.end(), sizes, [](double x) { return magnitude(x); });
  advance(scheme.hasPolynomial ? scheme.polynomialAt((t - from) / (to - from)) : scheme, sweep);
  std::copy_n(sweep.ends, size, state.data());
}

}  // namespace TimeSchur::Details

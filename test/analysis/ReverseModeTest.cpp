#include <random>

#include "Functors.hpp"
#include "TimeSchur_Analysis.hpp"

namespace TimeSchur::Testing {
namespace {

/// A chain with a load on each unknown, and all that a functor may do in its first three rows. It
/// takes reverse mode if it vectorizes, and forward mode if not.
template <bool Vectorize>
struct Medley {
  static constexpr bool vectorize = Vectorize;
  static constexpr int shared = 10;

  KOKKOS_FUNCTION int size() const { return n; }
  std::vector<std::string> parameterNames() const {
    return std::vector<std::string>(shared + n, "p");
  }
  Values times() const { return {0.3}; }

  template <class Time, class T, class P>
  __attribute__((noinline)) void operator()(Time t, const T* u, const P* p, T* dudt) const {
    using std::abs, std::acos, std::acosh, std::asin, std::asinh, std::atan, std::atan2, std::atanh,
        std::cbrt, std::cos, std::cosh, std::exp, std::fabs, std::log, std::log10, std::max,
        std::min, std::pow, std::sin, std::sinh, std::sqrt, std::tan, std::tanh;
    for (int i = 0; i < n; ++i) dudt[i] = p[shared + i] * table(t) - 2 * u[i] + u[(i + 1) % n];
    const T x = 0.9 * tanh(u[0] * p[0]), y = 1.5 + sin(p[1] + u[1]) * cos(t * p[2]);
    T sum = asin(x) + acos(x / 2) * atan(y) - atanh(x) / cosh(x);
    sum += sinh(x) * asinh(y) + acosh(1 + y) - tan(x);
    sum -= exp(-y) * log(y) + log10(y) / sqrt(y) + cbrt(y);
    sum *= pow(y, x) + pow(y, 1.5) + pow(2.0, x) + pow(x, 2) + pow(y, t);
    sum /= 9 + atan2(x, y) + atan2(t, y) + p[3] / y;
    dudt[0] += +sum;
    T own = t;
    own *= u[2], own += t, own -= 0.5, own /= 2, own *= own, own *= t;
    const T& same = x;
    dudt[1] -= own * p[4] + (x - same) + 1 / y;
    if (!hasKinks) return;
    // Where it is not selected, the root has no derivative.
    const T shifted = u[0] - p[5], root = sqrt(shifted + u[1] - u[2]);
    dudt[2] += select<T>(shifted + u[1] > u[2], root * p[6] + y, 0.0);
    dudt[2] += select<T>(t < 0.5 && !(u[1] >= t), t, p[7]) + select<T>(x <= 0.2, 1.0, t);
    dudt[2] += abs(shifted) + fabs(x - t) + max(x, 2 * shifted) * min(y, 1.5 + p[8] * u[2] * t);
  }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION T integrand(Time t, const T* u, const P* p) const {
    return p[9] * u[0] * u[n - 1] + t;
  }
  template <class T>
  T finalValue(double t, const T* u, const T* p) const {
    using std::exp, std::pow;
    const T last = p[shared + n - 1];
    if (Sacado::ScalarValue<T>::eval(last) > 10 || u[0] > 10) return 0;
    return pow(u[1], 2) * exp(last * t) + pow(p[2], p[3]);
  }
  template <class T>
  T valueAt(int /*k*/, double /*t*/, const T* /*u*/, const T* /*p*/) const {
    return 2;
  }

  int n;
  bool hasKinks;
  Table table{{0, 0.4, 1}, {1, -1, 2}, Table::Interpolation::Cubic};
};

Values randomValues(std::size_t count, std::mt19937& random) {
  Values values(count);
  for (double& value : values) value = std::uniform_real_distribution(0.05, 0.95)(random);
  return values;
}

TEST(ReverseMode, HasTheDerivativesOfForwardMode) {
  constexpr std::size_t n = 4, size = n + 1, count = Medley<true>::shared + n;
  const Details::ParametricFunctor reverse(Medley<true>{n, true});
  const Details::ParametricFunctor forward(Medley<false>{n, true});
  std::mt19937 random(3);
  for (int trial = 0; trial < 40; ++trial) {
    const int lanes = trial % 2 == 0 ? 1 : Details::fieldLanes;
    const Values t = randomValues(lanes, random), u = randomValues(size * lanes, random),
                 p = randomValues(count, random);
    const auto evaluated = [&](const Details::ParametricFunction& function) {
      std::vector<Values> all{Values(size * lanes, NAN), Values(size * size * lanes, NAN),
                              Values(size * count * lanes, NAN)};
      function.evaluate(lanes, t.data(), u.data(), p.data(), nullptr, all[0].data(), all[1].data(),
                        all[2].data());
      for (const auto term :
           {Details::Term::Integrand, Details::Term::Final, Details::Term::AtTime}) {
        const Details::Slopes slopes = function.term(term, 0, t[0], u.data(), p, true);
        all.insert(all.end(), {{slopes.value}, slopes.byState, slopes.byParameter});
      }
      return all;
    };
    const std::vector<Values> got = evaluated(reverse), want = evaluated(forward);
    for (std::size_t k = 0; k < want.size(); ++k)
      EXPECT_LT(normwiseDistance(got[k], want[k]), 1e-13) << "trial " << trial << ", part " << k;
  }
}

TEST(ReverseMode, GivesTheGradientOfDifferencesForSmallAndLargeFunctors) {
  std::mt19937 random(4);
  for (const auto& [n, stepper] :
       {std::pair{3, "RK Explicit 4 Stage"}, {3, "Radau IIA"}, {70, "Backward Euler"}}) {
    const Deck deck = steps(n < 10 ? 80 : 8, 1).stepper(stepper);
    SCOPED_TRACE(testing::Message() << n << " unknowns, " << stepper);
    const Values p = randomValues(Medley<true>::shared + n, random),
                 start = randomValues(n, random);
    const ResponseResult reverse =
        Response(world(), Medley<true>{n, false}, deck.list).gradient(p, start);
    Response plain(world(), Medley<false>{n, false}, deck.strategy("Sequential").list);
    ASSERT_TRUE(reverse.solve.converged) << reverse.solve.message;
    EXPECT_LT(normwiseDistance(reverse.gradient, plain.gradient(p, start).gradient), 1e-9);
    EXPECT_LT(normwiseDistance(reverse.gradient, differences(plain, p, start, 0)), 1e-7);
  }
}

}  // namespace
}  // namespace TimeSchur::Testing

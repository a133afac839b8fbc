// Functors that list their conditions on the state, against closed forms.

#include "Solving.hpp"
#include "TimeSchur.hpp"
#include "TimeSchur_Analysis.hpp"

namespace TimeSchur::Testing {
namespace {

/// On a spring, with dry friction.
struct Block {
  static constexpr int size = 2;
  static constexpr int conditions = 1;

  template <class Time, class T>
  KOKKOS_FUNCTION void switching(Time /*t*/, const T* u, T* g) const {
    g[0] = u[1];
  }
  template <class Time, class T, class Side>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, const Side* above, T* dudt) const {
    dudt[0] = u[1];
    dudt[1] = -u[0] - select<T>(above[0], T(0.7), T(-0.7));
  }
};

/// It turns, and spirals to the circle of radius R from either side. It counts the time with x > c.
struct Ring {
  static constexpr int size = 2;
  static constexpr int conditions = 2;
  std::vector<std::string> parameterNames() const { return {"R", "c"}; }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION void switching(Time /*t*/, const T* u, const P* p, T* g) const {
    g[0] = u[0] * u[0] + u[1] * u[1] - p[0] * p[0];
    g[1] = u[0] - p[1];
  }
  template <class Time, class T, class P, class Side>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, const P* /*p*/, const Side* above,
                                  T* dudt) const {
    const T growth = select<T>(above[0], T(-1.0), T(1.0));
    dudt[0] = growth * u[0] - u[1];
    dudt[1] = growth * u[1] + u[0];
  }
  template <class Time, class T, class P, class Side>
  KOKKOS_FUNCTION T integrand(Time /*t*/, const T* /*u*/, const P* /*p*/, const Side* above) const {
    return select<T>(above[1], T(1.0), T(0.0));
  }
};

/// x' = 2 - x, and x falls back to 0 at the level p.
struct Neuron {
  static constexpr int size = 1;
  static constexpr int conditions = 1;
  static constexpr int resets = 1;
  static constexpr bool vectorize = false;
  std::vector<std::string> parameterNames() const { return {"level"}; }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION void switching(Time /*t*/, const T* u, const P* p, T* g) const {
    g[0] = p[0] - u[0];
  }
  template <class Time, class T, class P, class Side>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, const P* /*p*/, const Side* /*above*/,
                                  T* dudt) const {
    dudt[0] = 2.0 - u[0];
  }
  KOKKOS_FUNCTION void reset(int /*k*/, double /*t*/, double* u, const double* /*p*/) const {
    u[0] = 0;
  }
  template <class T>
  T finalValue(double /*t*/, const T* u, const T* /*p*/) const {
    return u[0];
  }
};

/// A rod at 1 on the left, whose right end a relay cools to the level of a table. The last unknown
/// is a clock that starts again at 1.
struct Rod {
  static constexpr int size = 41;
  static constexpr int conditions = 2;
  static constexpr int resets = 1;
  static constexpr bool vectorize = false;

  template <class Time, class T>
  KOKKOS_FUNCTION void switching(Time t, const T* u, T* g) const {
    g[0] = 1.0 - u[40];
    g[1] = u[39] - level(t);
  }
  template <class Time, class T, class Side>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, const Side* above, T* dudt) const {
    for (int i = 0; i < 40; ++i)
      dudt[i] = 1600.0 * ((i > 0 ? u[i - 1] : T(1.0)) - 2.0 * u[i] + u[i < 39 ? i + 1 : i]);
    dudt[39] -= select<T>(above[1], T(100.0), T(0.0));
    dudt[40] = 1.0;
  }
  KOKKOS_FUNCTION void reset(int /*k*/, double /*t*/, double* u) const { u[40] = 0; }

  Table level{{0, 10}, {0.5, 0.7}};
};

Deck accurately(double finalTime) {
  return until(finalTime).with("Time Step Control/Maximum Relative Error", 1e-10);
}

// Each half swing is shorter by 1.4.
TEST(Conditions, ABlockSticks) {
  for (const char* strategy : {"Sequential", "Nonlinear Schur"}) {
    const Result result =
        Solver(world(), Block{}, accurately(40).strategy(strategy).list).solve({10, 0});
    ASSERT_TRUE(result.converged) << result.message;
    EXPECT_NEAR(result.finalState[0], -0.2, 1e-7);
    EXPECT_NEAR(result.finalState[1], 0, 1e-12);
  }
}

// It reaches the circle with x < 0, and then passes c four times.
TEST(Conditions, AFunctorSlidesAlongACurveAndHasTheTermOfEachCrossing) {
  const double radius = 2, level = 1.2, root = std::sqrt(radius * radius - level * level);
  for (const Deck& deck :
       {accurately(4 * M_PI).strategy("Sequential"),
        accurately(4 * M_PI).strategy("Nonlinear Schur"),
        accurately(4 * M_PI).stepper("Radau IIA").with("Sensitivity/Method", "Forward")}) {
    const ResponseResult result =
        Response(world(), Ring{}, deck.list).gradient({radius, level}, {-1, 0});
    ASSERT_TRUE(result.solve.converged) << result.solve.message;
    EXPECT_NEAR(result.solve.finalState[0], -radius, 1e-7);
    EXPECT_NEAR(result.value, 4 * std::acos(level / radius), 1e-7);
    EXPECT_NEAR(result.gradient[0], 4 * level / radius / root, 1e-6);
    EXPECT_NEAR(result.gradient[1], -4 / root, 1e-6);
  }
}

TEST(Conditions, OnGivenStepsAFunctorTakesTheSideThatItIsOn) {
  Response response(
      world(), Ring{},
      steps(20000, 4 * M_PI).stepper("RK Explicit 4 Stage").strategy("Sequential").list);
  EXPECT_NEAR(response.value({2, 1.2}, {-1, 0}).value, 4 * std::acos(0.6), 1e-2);
}

// After three resets, x = 2 (1 - exp(-t) (2 / (2 - p))^3).
TEST(Conditions, AFunctorsResetMovesWithItsParameter) {
  const ResponseResult result =
      Response(world(), Neuron{}, accurately(2.5).list).gradient({1}, {0});
  ASSERT_TRUE(result.solve.converged) << result.solve.message;
  EXPECT_EQ(result.solve.eventCounts, std::vector<Index>{3});
  EXPECT_NEAR(result.value, 2 - 16 * std::exp(-2.5), 1e-8);
  EXPECT_NEAR(result.gradient[0], -48 * std::exp(-2.5), 1e-6);
}

TEST(Conditions, ALargeFunctorFollowsATableAndResets) {
  Solver solver(world(), Rod{},
                until(4.5).with("Time Step Control/Maximum Relative Error", 1e-8).list);
  solver.setEvents({{"given", nullptr, Event::Direction::Either, {2.25}}});
  const Result result = solver.solve(State(41, 0.0));
  ASSERT_TRUE(result.converged) << result.message;
  EXPECT_GT(result.factorizations, 0);
  EXPECT_LT(result.steps, 5000);
  EXPECT_EQ(result.eventCounts, (std::vector<Index>{1, 4}));
  EXPECT_NEAR(result.finalState[39], 0.59, 1e-8);
  EXPECT_NEAR(result.finalState[40], 0.5, 1e-8);
}

}  // namespace
}  // namespace TimeSchur::Testing

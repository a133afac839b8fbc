// The response of a ModelEvaluator on chosen steps, and across switches and events.

#include "../../examples/09_heat_control/HeatedRod.hpp"
#include "Functors.hpp"

namespace TimeSchur::Testing {
namespace {

using Weight = std::function<double(double t)>;
using Instant = std::function<double(const Values& p)>;

constexpr int nodes = 6;
const Values controls{0.5, 2};

/// The rod with g times a weight, and with a heater that goes off at a time.
struct Experiment {
  Weight weight = [](double /*t*/) { return 1.0; };
  Instant off = [](const Values& /*p*/) { return 2.0; };
  bool measuresAsymmetry = false;  ///< g is the first unknown less the last, on one rank.
};

class WeightedRod : public HeatedRod {
 public:
  WeightedRod(const SpaceTimeComm& comm, Experiment experiment)
      : HeatedRod(comm.space(), nodes, 2),
        rod_(comm.space(), nodes, 2),
        experiment_(std::move(experiment)) {}

  /// sin(pi x)
  Values start() const {
    const auto map = Extraction::getTpetraVector(Thyra::createMember(get_x_space()))->getMap();
    Values u(rows());
    for (int i = 0; i < rows(); ++i)
      u[i] = std::sin(M_PI * static_cast<double>(map->getGlobalElement(i) + 1) / (nodes + 1));
    return u;
  }

 private:
  void evalModelImpl(const Arguments::InArgs<double>& inputs,
                     const Arguments::OutArgs<double>& outputs) const override {
    const Thyra::ConstDetachedVectorView<double> p(inputs.get_p(0));
    const bool isOff = inputs.get_t() >= experiment_.off({p[0], p[1]});
    Arguments::InArgs<double> own = inputs;
    if (isOff) own.set_p(0, getNominalValues().get_p(0));
    rod_.evalModel(own, outputs);
    const auto scale = [](const Teuchos::RCP<Thyra::MultiVectorBase<double>>& x, double factor) {
      if (!x.is_null()) x->scale(factor);
    };
    if (isOff) scale(outputs.get_DfDp(0).getMultiVector(), 0);
    if (outputs.get_g(0).is_null()) return;
    if (experiment_.measuresAsymmetry) {
      const Thyra::ConstDetachedVectorView<double> x(inputs.get_x());
      outputs.get_g(0)->assign(x[0] - x[nodes - 1]);
      if (const auto slopes = outputs.get_DgDx(0).getMultiVector(); !slopes.is_null()) {
        slopes->assign(0.0);
        Thyra::DetachedMultiVectorView<double> entries(*slopes);
        entries(0, 0) = 1, entries(nodes - 1, 0) = -1;
      }
    }
    scale(outputs.get_g(0), experiment_.weight(inputs.get_t()));
    scale(outputs.get_DgDx(0).getMultiVector(), experiment_.weight(inputs.get_t()));
  }

  HeatedRod rod_;
  Experiment experiment_;
};

/// The integral of g, with u multiplied by `factor` when the heater goes off. The solution is
/// a(t) sin(pi x), with a' = c - rate a in closed form, and this sums it by the 2-point Gauss rule.
double exactIntegral(const Experiment& experiment, const Values& p, double factor = 1) {
  constexpr int pieces = 20000;
  const double rate = (nodes + 1.0) * (nodes + 1.0) / 5 * (1 - std::cos(M_PI / (nodes + 1)));
  const double off = std::min(experiment.off(p), 1.0), slope = (p[1] - p[0]) / rate;
  const auto heated = [&](double t) {
    const double offset = (p[0] - slope) / rate;
    return offset + slope * t + (1 - offset) * std::exp(-rate * t);
  };
  double sum = 0;
  for (const auto& [from, to] : {std::pair{0.0, off}, {off, 1.0}}) {
    const double h = (to - from) / pieces;
    for (int k = 0; k < 2 * pieces; ++k) {
      const int piece = k / 2;
      const double t = from + h * (piece + 0.5 + (k % 2 - 0.5) / std::sqrt(3.0));
      const double a = t < off ? heated(t) : factor * heated(off) * std::exp(rate * (off - t));
      sum += h / 2 * experiment.weight(t) * (a - t * t) * (a - t * t);
    }
  }
  return sum * (nodes + 1) / (4 * nodes);
}

void expectNear(const ResponseResult& result, const std::function<double(const Values&)>& exact,
                double tolerance) {
  ASSERT_TRUE(result.solve.converged) << result.solve.message;
  EXPECT_NEAR(result.value / exact(controls), 1, tolerance);
  Values slopes;
  for (std::size_t j = 0; j < controls.size(); ++j) {
    Values up = controls, down = controls;
    up[j] += 1e-4, down[j] -= 1e-4;
    slopes.push_back((exact(up) - exact(down)) / 2e-4);
  }
  EXPECT_LT(normwiseDistance(result.gradient, slopes), tolerance);
}

Deck within(double tolerance) {
  return until(1)
      .with("Time Step Control/Maximum Relative Error", tolerance)
      .with("Response/Integrand", 0);
}

/// All ranks in time, and with an even number of them also two in space.
std::vector<SpaceTimeComm> splits() {
  std::vector<SpaceTimeComm> all{{world(), 1}};
  if (world()->getSize() % 2 == 0) all.emplace_back(world(), 2);
  return all;
}

ResponseResult gradientOf(const SpaceTimeComm& comm, const Experiment& experiment, const Deck& deck,
                          const std::function<void(Response&)>& prepare = nullptr) {
  const auto rod = Teuchos::rcp(new WeightedRod(comm, experiment));
  Response response(comm, rod, deck.list);
  if (prepare) prepare(response);
  return response.gradient(controls, rod->start());
}

void expectControlled(const Experiment& experiment, const Deck& deck, double tolerance,
                      const std::string& strategy = "") {
  for (const SpaceTimeComm& comm : splits()) {
    SCOPED_TRACE(testing::Message() << comm.space()->getSize() << " in space\n" << deck.list);
    const ResponseResult result =
        gradientOf(comm, experiment, strategy.empty() ? deck : deck.strategy(strategy));
    expectNear(
        result, [&](const Values& p) { return exactIntegral(experiment, p); }, tolerance);
    EXPECT_TRUE(strategy.empty() || isBy(strategy, result.solve)) << result.solve.message;
  }
}

double ripple(double t) { return 0.1 + std::sin(300 * t); }
double pulse(double t) { return 1e-3 + std::exp(-std::pow((t - 0.6) / 0.003, 2)); }

TEST(EvaluatorSteps, ResolveAnIntegrandThatIsMuchFasterThanTheState) {
  expectNear(
      gradientOf({world(), 1}, {ripple}, within(1e-6)),
      [](const Values& p) { return exactIntegral({ripple}, p); }, 1e-5);
  for (const char* strategy : {"Sequential", "Nonlinear Schur"})
    expectControlled({pulse}, within(1e-6), 1e-5, strategy);
  for (const char* stepper :
       {"SDIRK 5 Stage 4th order", "RK Explicit 4 Stage", "Trapezoidal Method"}) {
    SCOPED_TRACE(stepper);
    expectNear(
        gradientOf({world(), 1}, {pulse}, within(1e-4).stepper(stepper)),
        [](const Values& p) { return exactIntegral({pulse}, p); }, 1e-3);
  }
  // The state alone takes fewer steps than these.
  const Deck given = steps(100, 1).stepper("Radau IIA").with("Response/Integrand", 0);
  EXPECT_GT(
      std::abs(gradientOf({world(), 1}, {pulse}, given).value / exactIntegral({pulse}, controls) -
               1),
      1e-3);
}

TEST(EvaluatorSteps, DoNotDependOnTheUnitsOfTheIntegrand) {
  const SpaceTimeComm comm(world(), 1);
  const auto inUnits = [&](double unit) {
    return gradientOf(comm, {[=](double t) { return unit * pulse(t); }}, within(1e-5));
  };
  const ResponseResult plain = inUnits(1);
  for (const double unit : {0x1p-60, 0x1p60}) {
    const ResponseResult scaled = inUnits(unit);
    EXPECT_EQ(scaled.solve.steps, plain.solve.steps);
    EXPECT_NEAR(scaled.value / unit / plain.value, 1, 1e-12);
  }
}

TEST(EvaluatorSteps, FindAJumpInTheIntegrand) {
  expectControlled({[](double t) { return t < 0.37 ? 0.0 : 1.0; }}, within(1e-6), 1e-5);
}

TEST(EvaluatorSteps, DoNotResolveAnIntegrandThatIsOnlyRoundOff) {
  const SpaceTimeComm comm(world(), 1);
  const Deck deck = within(1e-6).with("Time Step Control/Maximum Number of Time Steps", 500);
  Experiment experiment;
  experiment.measuresAsymmetry = true;
  const ResponseResult result = gradientOf(comm, experiment, deck);
  ASSERT_TRUE(result.solve.converged) << result.solve.message;
  EXPECT_LT(std::abs(result.value), 1e-14);
}

TEST(EvaluatorSteps, NameAnIntegrandThatIsNotFinite) {
  const ResponseResult result =
      gradientOf(splits().back(), {[](double t) { return t < 0.37 ? 1 : NAN; }}, within(1e-4));
  EXPECT_FALSE(result.solve.converged);
  EXPECT_TRUE(has(result.solve.message, "integrand")) << result.solve.message;
}

double moving(const Values& p) { return 0.2 * p[0] + 0.15 * p[1]; }

TEST(EvaluatorSteps, EndOnSwitchesThatStayOrMove) {
  for (const SpaceTimeComm& comm : splits()) {
    for (const bool moves : {false, true}) {
      Experiment experiment;
      experiment.off = [=](const Values& p) { return moves ? moving(p) : 0.4; };
      const ResponseResult result =
          gradientOf(comm, experiment, within(1e-8), [&](Response& response) {
            response.setSwitchTimes([&](const Values& p) { return Values{experiment.off(p)}; });
          });
      expectNear(
          result, [&](const Values& p) { return exactIntegral(experiment, p); }, 1e-6);
      EXPECT_FALSE(result.initialStateGradient.empty());
    }
  }
}

TEST(EvaluatorSteps, CrossAnEventThatMovesAndResets) {
  Experiment experiment;
  experiment.off = moving;
  const auto prepare = [](Response& response) {
    response.setSwitchTimes([](const Values& p) { return Values{moving(p)}; });
    response.setEvents([](const Values& p) {
      Event event{"quench"};
      event.times = {moving(p)};
      event.set = [p](double /*t*/, double* u) {
        for (int i = 0; i < nodes; ++i) u[i] *= p[0];
      };
      return std::vector<Event>{event};
    });
  };
  for (const char* method : {"Adjoint", "Forward"}) {
    expectNear(
        gradientOf({world(), 1}, experiment, within(1e-8).with("Sensitivity/Method", method),
                   prepare),
        [&](const Values& p) { return exactIntegral(experiment, p, p[0]); }, 1e-6);
  }
}

TEST(EvaluatorSteps, FollowACrossingThatResetsOrStops) {
  const SpaceTimeComm comm(world(), 1);
  const auto rod = Teuchos::rcp(new WeightedRod(comm, {}));
  for (const bool stops : {false, true}) {
    for (const Deck& deck :
         {within(1e-9), steps(40, 1).stepper("Radau IIA").with("Response/Integrand", 0)}) {
      Response response(comm, rod, deck.with("Response/Final", 0).list);
      response.setEvents([stops](const Values& p) {
        Event event{"hot", [p](double /*t*/, const double* u) { return u[2] - 0.55 * p[1]; },
                    Event::Direction::Rising};
        if (!stops) event.set = [](double /*t*/, double* u) { u[2] /= 2; };
        event.stops = stops;
        return std::vector<Event>{event};
      });
      const ResponseResult result = response.gradient(controls, rod->start());
      ASSERT_TRUE(result.solve.converged) << result.solve.message;
      EXPECT_EQ(result.solve.eventCounts.at(0), 1);
      EXPECT_LT(normwiseDistance(result.gradient, differences(response, controls, rod->start(), 0)),
                1e-5);
    }
  }
}

TEST(EvaluatorSteps, HaveNoEventsOnSeveralRanksInSpace) {
  if (world()->getSize() == 1) GTEST_SKIP();
  const SpaceTimeComm comm(world(), world()->getSize());
  Response response(comm, Teuchos::rcp(new WeightedRod(comm, {})), within(1e-4).list);
  const auto none = [](const Values& /*p*/) { return std::vector<Event>(); };
  EXPECT_TRUE(has(refusal([&] { response.setEvents(none); }), "distributed in space"));
}

}  // namespace
}  // namespace TimeSchur::Testing

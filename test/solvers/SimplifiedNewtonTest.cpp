#include "Solving.hpp"
#include "model/TimeSchur_Diagonalization.hpp"
#include "steppers/TimeSchur_Collocation.hpp"
#include "steppers/TimeSchur_Tableaus.hpp"

namespace TimeSchur::Testing {
namespace {

using namespace Details;

/// One step of size `h` from `start`, with the simplified iteration or without it.
State step(const Model& model, const Scheme& scheme, double h, const State& start,
           bool simplifies) {
  const ArrayOf<StageModes> modes = diagonalize(scheme);
  EXPECT_EQ(modes.size(), 1U);
  State end(start.size());
  Sweep sweep;
  sweep.segments = 1;
  sweep.grid = TimeGrid::byCount(0, h, 1);
  sweep.endStep = 1;
  sweep.starts = start.data();
  sweep.ends = end.data();
  sweep.stageOptions.tolerance = 1e-6;
  sweep.stageOptions.mass = model->info().mass.empty() ? nullptr : model->info().mass.data();
  sweep.stageOptions.modes = simplifies ? modes.data() : nullptr;
  model->advance(scheme, sweep);
  return end;
}

TEST(SimplifiedNewton, FindsTheSameRootWithFewerJacobians) {
  int jacobians = 0;
  Functions stiff{2,
                  [](double t, const double* u, double* f) {
                    f[0] = u[1] - u[0] * u[0] + std::sin(t);
                    f[1] = 500 * (u[0] - u[1]);
                  },
                  [&](double /*t*/, const double* u, double* j) {
                    ++jacobians;
                    j[0] = -2 * u[0], j[1] = 1, j[2] = 500, j[3] = -500;
                  }};
  for (const State& mass : {State{}, {2, 0.5, 0, 0}}) {
    stiff.mass = mass;
    for (int stages = 3; stages <= 8; ++stages) {
      for (const Tableau& tableau : {Tableaus::radauIIA(stages), Tableaus::gauss(stages)}) {
        const Scheme scheme = Scheme::rungeKutta(tableau);
        jacobians = 0;
        const State full = step(fromFunctions(stiff), scheme, 0.2, {2, 2}, false);
        EXPECT_GT(jacobians, 4) << stages << " stages";
        jacobians = 0;
        EXPECT_LT(componentDistance(step(fromFunctions(stiff), scheme, 0.2, {2, 2}, true), full),
                  1e-11);
        EXPECT_LE(jacobians, 4) << stages << " stages";
      }
    }
  }
}

TEST(SimplifiedNewton, AHugeJacobianAtOneStageIsNotTakenForConvergence) {
  const Scheme scheme = Scheme::rungeKutta(Tableaus::radauIIA(3));
  const double middle = scheme.c[1];
  const auto rate = [=](double t) { return t == middle ? 1e20 : 1.0; };
  for (const double mass : {1.0, 1e-15}) {
    const Model model =
        fromFunctions({1,
                       [=](double t, const double* u, double* f) {
                         f[0] = mass * (rate(t) * (1 - u[0]) + (t - middle));
                       },
                       [=](double t, const double* /*u*/, double* j) { j[0] = -mass * rate(t); },
                       {mass}});
    const State full = step(model, scheme, 1, {1}, false);
    EXPECT_GT(std::abs(full[0] - 1), 0.01);
    EXPECT_NEAR(step(model, scheme, 1, {1}, true)[0], full[0], 1e-12) << mass;
  }
}

TEST(SimplifiedNewton, SkipsTableausWithoutEigenvectors) {
  const Tableau defective{{{0.5, 0.25}, {0, 0.5}}, {0.5, 0.5}, {0.75, 0.5}, 1};
  EXPECT_EQ(diagonalize(Scheme::rungeKutta(defective)).size(), 0U);
  EXPECT_EQ(diagonalize(Scheme::bdf(2)).size(), 0U);
}

}  // namespace
}  // namespace TimeSchur::Testing

#include "Functors.hpp"
#include "TimeSchur_ResponseObjective.hpp"

namespace TimeSchur::Testing {
namespace {

ROL::StdVector<double> vectorOf(const Values& values) { return {ROL::makePtr<Values>(values)}; }

TEST(Objective, PassesRolsOwnChecks) {
  ResponseObjective objective(ladder(steps(50, 1).stepper("Radau IIA"), 4, true), ladderStart(4));
  const auto x = vectorOf(ladderParameters), v = vectorOf({1, -0.5, 0.3}), w = vectorOf({0, 1, 2});
  // The direction's derivative, its difference, and so on.
  const Values row = objective.checkGradient(x, v, Values{1e-4}, false, std::cout, 4)[0];
  EXPECT_NEAR(row[1] / row[2], 1, 1e-7);
  const Values products = objective.checkHessSym(x, v, w, false);
  EXPECT_NEAR(products[0] / products[1], 1, 1e-7);
  EXPECT_GT(objective.checkHessSym(x, v, v, false)[0], 0);
}

TEST(Objective, IsHugeWhereTheSolveFails) {
  ResponseObjective objective(predation(steps(50, 3).stepper("Forward Euler")), predationStart);
  double tolerance = 0;
  EXPECT_GT(objective.value(Values{1e300, 0.2, 2, 0.1, 1}, tolerance), 1e100);
  EXPECT_LT(objective.value(Values{0.3, 0.02, 0.2, 0.01, 1}, tolerance), 1e4);
}

}  // namespace
}  // namespace TimeSchur::Testing

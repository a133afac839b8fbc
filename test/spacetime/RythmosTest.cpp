#include <Rythmos_BackwardEulerStepper.hpp>
#include <Rythmos_TimeStepNonlinearSolver.hpp>

#include "Chain.hpp"

namespace TimeSchur::Testing {
namespace {

TEST(Rythmos, GetsTheSameBackwardEulerAnswerFromTheSameModel) {
  const SpaceTimeComm comm = splits().back();
  Chain chain;
  chain.massSlope = 0.3;
  chain.givesOnlyW = true;
  const auto model = chain.on(comm);
  SpaceTimeSolver solver(comm, model, steps(16, 1).levels(2, 4).strategy("Nonlinear Schur").list);
  const Result result = solver.solve(*model->getNominalValues().get_x());
  EXPECT_TRUE(isBy("Nonlinear Schur", result));
  const auto ours = solver.toVector(result.finalState);

  const auto newton = Rythmos::timeStepNonlinearSolver<double>();
  const auto list = Teuchos::parameterList();
  list->set("Default Tol", 1e-13).set("Default Max Iters", 20);
  newton->setParameterList(list);
  const auto stepper = Rythmos::backwardEulerStepper<double>(
      Teuchos::rcp_const_cast<Thyra::ModelEvaluator<double>>(model), newton);
  auto start = model->getNominalValues();
  start.set_x_dot(solver.toVector(State(result.finalState.size(), 0.0)));
  start.set_t(0);
  stepper->setInitialCondition(start);
  for (int step = 0; step < 16; ++step) stepper->takeStep(1.0 / 16, Rythmos::STEP_TYPE_FIXED);

  const double size = ours->norm_inf();
  ours->update(-1, *stepper->getStepStatus().solution);
  EXPECT_LT(ours->norm_inf(), 1e-8 * size);
}

}  // namespace
}  // namespace TimeSchur::Testing

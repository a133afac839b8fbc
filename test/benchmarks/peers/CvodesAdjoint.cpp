// The gradient of TunedDuffing's response by the adjoint of CVODES, with derivatives by hand.

#include <cvodes/cvodes.h>
#include <nvector/nvector_serial.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <memory>
#include <stdexcept>

#include "Contender.hpp"
#include "TunedDuffing.hpp"

namespace TimeSchur::Benchmarks {
namespace {

const double* parametersIn(void* data) { return static_cast<const double*>(data); }

int slope(double t, N_Vector u, N_Vector dudt, void* data) {
  TunedDuffing{}(t, NV_DATA_S(u), parametersIn(data), NV_DATA_S(dudt));
  return 0;
}

int integrand(double t, N_Vector u, N_Vector rate, void* data) {
  NV_Ith_S(rate, 0) = TunedDuffing{}.integrand(t, NV_DATA_S(u), parametersIn(data));
  return 0;
}

/// a' = -(df/du)' a - dq/du
int adjointSlope(double /*t*/, N_Vector u, N_Vector a, N_Vector dadt, void* data) {
  const double *p = parametersIn(data), x = NV_Ith_S(u, 0);
  NV_Ith_S(dadt, 0) = (p[1] + 3 * p[2] * x * x) * NV_Ith_S(a, 1) - 2 * x;
  NV_Ith_S(dadt, 1) = p[0] * NV_Ith_S(a, 1) - NV_Ith_S(a, 0);
  return 0;
}

/// -(df/dp)' a, as time runs backward.
int gradientSlope(double t, N_Vector u, N_Vector a, N_Vector rate, void* /*data*/) {
  const double x = NV_Ith_S(u, 0), slopes[] = {NV_Ith_S(u, 1), x, x * x * x, -std::cos(1.2 * t)};
  for (int j = 0; j < 4; ++j) NV_Ith_S(rate, j) = slopes[j] * NV_Ith_S(a, 1);
  return 0;
}

void check(int flag) {
  if (flag < 0) throw std::runtime_error("A CVODES call gave the flag " + std::to_string(flag));
}

Answer gradientOf(const Case& task, SUNContext context) {
  constexpr long mostSteps = 1000000000, betweenCheckpoints = 1000;
  const auto zeros = [&](int size) {
    std::shared_ptr<_generic_N_Vector> vector(N_VNew_Serial(size, context), N_VDestroy);
    N_VConst(0, vector.get());
    return vector;
  };
  const auto u = zeros(2), response = zeros(1), adjoint = zeros(2), gradient = zeros(4);
  using Iteration = std::shared_ptr<_generic_SUNNonlinearSolver>;
  const Iteration forward(SUNNonlinSol_FixedPoint(u.get(), 0, context), SUNNonlinSolFree);
  const Iteration backward(SUNNonlinSol_FixedPoint(u.get(), 0, context), SUNNonlinSolFree);
  const std::shared_ptr<void> owner(CVodeCreate(CV_ADAMS, context),
                                    [](void* memory) { CVodeFree(&memory); });
  void* cvodes = owner.get();
  std::vector<double> p = TunedDuffing{}.nominal();
  double t = 0;
  int checkpoints = 0, back = 0;

  check(CVodeInit(cvodes, slope, 0, u.get()));
  check(CVodeSetUserData(cvodes, p.data()));
  check(CVodeSStolerances(cvodes, task.relativeTolerance, task.absoluteTolerance));
  check(CVodeSetNonlinearSolver(cvodes, forward.get()));
  check(CVodeSetMaxNumSteps(cvodes, mostSteps));
  check(CVodeQuadInit(cvodes, integrand, response.get()));
  check(CVodeAdjInit(cvodes, betweenCheckpoints,
                     task.method == "Hermite" ? CV_HERMITE : CV_POLYNOMIAL));
  check(CVodeF(cvodes, task.finalTime, u.get(), &t, CV_NORMAL, &checkpoints));
  check(CVodeGetQuad(cvodes, &t, response.get()));

  check(CVodeCreateB(cvodes, CV_ADAMS, &back));
  check(CVodeInitB(cvodes, back, adjointSlope, task.finalTime, adjoint.get()));
  check(CVodeSetUserDataB(cvodes, back, p.data()));
  check(CVodeSStolerancesB(cvodes, back, task.relativeTolerance, task.absoluteTolerance));
  check(CVodeSetNonlinearSolverB(cvodes, back, backward.get()));
  check(CVodeSetMaxNumStepsB(cvodes, back, mostSteps));
  check(CVodeQuadInitB(cvodes, back, gradientSlope, gradient.get()));
  check(CVodeB(cvodes, 0, CV_NORMAL));
  check(CVodeGetQuadB(cvodes, back, &t, gradient.get()));
  const double* values = NV_DATA_S(gradient.get());
  return {{values, values + 4}, {{"response", NV_Ith_S(response.get(), 0)}}, {}};
}

}  // namespace

Solve makeCvodesAdjoint(const Case& task, MPI_Comm /*comm*/) {
  SUNContext made = nullptr;
  check(SUNContext_Create(nullptr, &made));
  const std::shared_ptr<_SUNContext> context(made, [](SUNContext own) { SUNContext_Free(&own); });
  return [task, context] { return gradientOf(task, context.get()); };
}

}  // namespace TimeSchur::Benchmarks

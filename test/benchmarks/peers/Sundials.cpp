// Clients of SUNDIALS 6.

#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_erkstep.h>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <algorithm>
#include <memory>

#include "ModelByName.hpp"

namespace TimeSchur::Benchmarks {
namespace {

// Past this a run is too slow to matter, and would take most of the benchmark's time.
constexpr long mostSteps = 50000;

long mostStepsFor(const Case& task) { return task.has("long") ? 1000 * mostSteps : mostSteps; }

void check(int flag) {
  if (flag < 0) throw std::runtime_error("A SUNDIALS call gave the flag " + std::to_string(flag));
}

template <class Model>
int slope(double t, N_Vector u, N_Vector dudt, void* /*data*/) {
  Model{}(t, NV_DATA_S(u), NV_DATA_S(dudt));
  return 0;
}

template <class Model>
int jacobian(double t, N_Vector u, N_Vector /*f*/, SUNMatrix dfdu, void* /*data*/, N_Vector /*a*/,
             N_Vector /*b*/, N_Vector /*c*/) {
  constexpr int n = Model::size;
  double rows[n * n] = {};
  jacobianOf(Model{}, t, NV_DATA_S(u), rows);
  for (int i = 0; i < n * n; ++i) SM_ELEMENT_D(dfdu, i / n, i % n) = rows[i];
  return 0;
}

/// Owns one integrator and what it works with.
struct Instance {
  Instance(const Case& solved, void (*freeIntegrator)(void**))
      : task(solved), release(freeIntegrator) {
    const auto size = static_cast<sunindextype>(task.initialState.size());
    check(SUNContext_Create(nullptr, &context));
    state = N_VNew_Serial(size, context);
    matrix = SUNDenseMatrix(size, size, context);
    linearSolver = SUNLinSol_Dense(state, matrix, context);
    fixedPoint = SUNNonlinSol_FixedPoint(state, 0, context);
    resetState();
  }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance() {
    release(&integrator);
    SUNNonlinSolFree(fixedPoint);
    SUNLinSolFree(linearSolver);
    SUNMatDestroy(matrix);
    N_VDestroy(state);
    SUNContext_Free(&context);
  }

  N_Vector resetState() const {
    std::copy(task.initialState.begin(), task.initialState.end(), NV_DATA_S(state));
    return state;
  }

  /// CVODE and ARKODE give these two calls the same signatures.
  Answer evolve(int (*advance)(void*, double, N_Vector, double*, int),
                int (*countSteps)(void*, long*)) const {
    static_assert(CV_NORMAL == ARK_NORMAL);
    double reached = 0;
    const int flag = advance(integrator, task.finalTime, state, &reached, CV_NORMAL);
    if (flag < 0) return {{}, {}, {{"failure", "flag " + std::to_string(flag)}}};
    long steps = 0;
    check(countSteps(integrator, &steps));
    const double* values = NV_DATA_S(state);
    return {{values, values + task.initialState.size()}, {{"steps", steps}}, {}};
  }

  Case task;
  void (*release)(void**);
  SUNContext context = nullptr;
  N_Vector state = nullptr;
  SUNMatrix matrix = nullptr;
  SUNLinearSolver linearSolver = nullptr;
  SUNNonlinearSolver fixedPoint = nullptr;
  void* integrator = nullptr;
};

Solve cvode(const Case& task, CVRhsFn f, CVLsJacFn dfdu) {
  const auto instance = std::make_shared<Instance>(task, CVodeFree);
  void* integrator = CVodeCreate(task.method == "BDF" ? CV_BDF : CV_ADAMS, instance->context);
  instance->integrator = integrator;
  check(CVodeInit(integrator, f, 0, instance->state));
  check(CVodeSStolerances(integrator, task.relativeTolerance, task.absoluteTolerance));
  check(CVodeSetMaxNumSteps(integrator, mostStepsFor(task)));
  if (task.method == "Adams, fixed point") {
    check(CVodeSetNonlinearSolver(integrator, instance->fixedPoint));
  } else {
    check(CVodeSetLinearSolver(integrator, instance->linearSolver, instance->matrix));
    check(CVodeSetJacFn(integrator, dfdu));
  }
  return [=] {
    check(CVodeReInit(integrator, 0, instance->resetState()));
    return instance->evolve(CVode, CVodeGetNumSteps);
  };
}

Solve explicitArkode(const Case& task, ARKRhsFn f) {
  const auto instance = std::make_shared<Instance>(task, ERKStepFree);
  void* integrator = ERKStepCreate(f, 0, instance->state, instance->context);
  instance->integrator = integrator;
  check(ERKStepSetOrder(integrator, task.options.at("order")));
  check(ERKStepSStolerances(integrator, task.relativeTolerance, task.absoluteTolerance));
  check(ERKStepSetMaxNumSteps(integrator, mostStepsFor(task)));
  return [=] {
    check(ERKStepReInit(integrator, f, 0, instance->resetState()));
    // Its interpolation is of lower order than its steps.
    check(ERKStepSetStopTime(integrator, task.finalTime));
    return instance->evolve(ERKStepEvolve, ERKStepGetNumSteps);
  };
}

Solve implicitArkode(const Case& task, ARKRhsFn f, ARKLsJacFn dfdu) {
  const auto instance = std::make_shared<Instance>(task, ARKStepFree);
  void* integrator = ARKStepCreate(nullptr, f, 0, instance->state, instance->context);
  instance->integrator = integrator;
  check(ARKStepSetOrder(integrator, task.options.at("order")));
  check(ARKStepSStolerances(integrator, task.relativeTolerance, task.absoluteTolerance));
  check(ARKStepSetMaxNumSteps(integrator, mostStepsFor(task)));
  check(ARKStepSetLinearSolver(integrator, instance->linearSolver, instance->matrix));
  check(ARKStepSetJacFn(integrator, dfdu));
  // With its defaults it fails on Van der Pol, or takes many times the steps.
  check(ARKStepSetPredictorMethod(integrator, 2));  // extrapolation of variable order
  check(ARKStepSetMaxErrTestFails(integrator, 20));
  check(ARKStepSetMaxNonlinIters(integrator, 8));
  check(ARKStepSetNonlinConvCoef(integrator, 1e-3));
  return [=] {
    check(ARKStepReInit(integrator, nullptr, f, 0, instance->resetState()));
    check(ARKStepSetStopTime(integrator, task.finalTime));
    return instance->evolve(ARKStepEvolve, ARKStepGetNumSteps);
  };
}

}  // namespace

Solve makeCvode(const Case& task, MPI_Comm /*comm*/) {
  return withModelOf(task, [&](auto model) {
    return cvode(task, slope<decltype(model)>, jacobian<decltype(model)>);
  });
}

Solve makeArkode(const Case& task, MPI_Comm /*comm*/) {
  return withModelOf(task, [&](auto model) {
    using Model = decltype(model);
    return task.method == "ERK" ? explicitArkode(task, slope<Model>)
                                : implicitArkode(task, slope<Model>, jacobian<Model>);
  });
}

}  // namespace TimeSchur::Benchmarks

// CVODE's BDF on a large functor, with the same compiled f and an exact Jacobian.

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_sparse.h>
#ifdef TIMESCHUR_HAS_SUNDIALS_KLU
#include <sunlinsol/sunlinsol_klu.h>
#endif

#include <algorithm>
#include <memory>

#include "KernelsByName.hpp"
#include "sparse/TimeSchur_SparseFunction.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Benchmarks {
namespace {

using Details::SparseFunction;

int slope(double t, N_Vector u, N_Vector dudt, void* function) {
  static_cast<SparseFunction*>(function)->evaluate(1, &t, NV_DATA_S(u), NV_DATA_S(dudt));
  return 0;
}

int jacobian(double t, N_Vector u, N_Vector /*f*/, SUNMatrix dfdu, void* function, N_Vector /*a*/,
             N_Vector /*b*/, N_Vector /*c*/) {
  const auto [pattern, values] = static_cast<SparseFunction*>(function)->jacobian(t, NV_DATA_S(u));
  if (SUNMatGetID(dfdu) == SUNMATRIX_SPARSE) {
    if (pattern->entries() > SM_NNZ_S(dfdu)) return -1;
    std::copy(pattern->offsets.begin(), pattern->offsets.end(), SM_INDEXPTRS_S(dfdu));
    std::copy(pattern->indices.begin(), pattern->indices.end(), SM_INDEXVALS_S(dfdu));
    std::copy(values.begin(), values.end(), SM_DATA_S(dfdu));
    return 0;
  }
  for (int i = 0; i < pattern->rows(); ++i) {
    for (int k = pattern->offsets[i]; k < pattern->offsets[i + 1]; ++k)
      SM_ELEMENT_B(dfdu, i, pattern->indices[k]) = values[k];
  }
  return 0;
}

Answer solveByCvode(const Case& task, SparseFunction& function) {
  const auto size = static_cast<sunindextype>(task.initialState.size());
  SUNContext context = nullptr;
  SUNContext_Create(nullptr, &context);
  N_Vector state = N_VNew_Serial(size, context);
  std::copy(task.initialState.begin(), task.initialState.end(), NV_DATA_S(state));
  SUNMatrix matrix = nullptr;
  SUNLinearSolver solver = nullptr;
  if (task.has("band")) {
    matrix = SUNBandMatrix(size, task.options.at("band"), task.options.at("band"), context);
    solver = SUNLinSol_Band(state, matrix, context);
  } else {
#ifdef TIMESCHUR_HAS_SUNDIALS_KLU
    matrix = SUNSparseMatrix(size, size, 5 * size, CSR_MAT, context);
    solver = SUNLinSol_KLU(state, matrix, context);
    SUNLinSol_KLUSetOrdering(solver, 0);  // AMD, which fills less here than its default
#endif
  }
  void* integrator = CVodeCreate(CV_BDF, context);
  double reached = 0;
  long steps = 0;
  const bool failed =
      solver == nullptr || CVodeInit(integrator, slope, 0, state) < 0 ||
      CVodeSetUserData(integrator, &function) < 0 ||
      CVodeSStolerances(integrator, task.relativeTolerance, task.absoluteTolerance) < 0 ||
      CVodeSetMaxNumSteps(integrator, 1000000) < 0 ||
      CVodeSetLinearSolver(integrator, solver, matrix) < 0 ||
      CVodeSetJacFn(integrator, jacobian) < 0 ||
      CVode(integrator, task.finalTime, state, &reached, CV_NORMAL) < 0 ||
      CVodeGetNumSteps(integrator, &steps) < 0;
  Answer answer{{NV_DATA_S(state), NV_DATA_S(state) + (failed ? 0 : size)}, {{"steps", steps}}, {}};
  CVodeFree(&integrator);
  SUNLinSolFree(solver);
  SUNMatDestroy(matrix);
  N_VDestroy(state);
  SUNContext_Free(&context);
  return answer;
}

}  // namespace

Solve makeSparseCvode(const Case& task, MPI_Comm /*comm*/) {
  return [task, function = kernelsOf(task)->sparse()] { return solveByCvode(task, *function); };
}

}  // namespace TimeSchur::Benchmarks

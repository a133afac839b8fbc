// Lotka-Volterra by XBraid, with the plain loop's step on every level.

#include <cstring>
#include <deque>
#include <stdexcept>

#include "PlainStep.hpp"
#include "XBraidOptions.hpp"

// XBraid declares these names and leaves their contents to the client.
// NOLINTBEGIN(readability-identifier-naming)
struct _braid_Vector_struct : TimeSchur::Benchmarks::Populations {};

struct _braid_App_struct {
  // NOLINTEND(readability-identifier-naming)
  TimeSchur::Benchmarks::Case task;
  double finalState[2] = {};
  // XBraid makes and frees vectors all the time, and malloc would cost it more than a step.
  std::deque<_braid_Vector_struct> pool;
  std::vector<braid_Vector> unused;
};

namespace TimeSchur::Benchmarks {
namespace {

braid_Vector makeVector(braid_App app, Populations value) {
  if (app->unused.empty()) return &app->pool.emplace_back(_braid_Vector_struct{value});
  braid_Vector vector = app->unused.back();
  app->unused.pop_back();
  *vector = {value};
  return vector;
}

int step(braid_App /*app*/, braid_Vector /*end*/, braid_Vector /*load*/, braid_Vector u,
         braid_StepStatus status) {
  double from = 0;
  double to = 0;
  braid_StepStatusGetTstartTstop(status, &from, &to);
  const double h = to - from;
  const LotkaVolterra model;
  const double start[] = {u->prey, u->predators};
  double slope[2];
  model(from, start, slope);
  // From a forward Euler guess one Newton iteration does on a fine grid.
  *u = {plainStep(model, h, *u, {start[0] + h * slope[0], start[1] + h * slope[1]})};
  return 0;
}

int initialize(braid_App app, double /*t*/, braid_Vector* u) {
  *u = makeVector(app, {app->task.initialState[0], app->task.initialState[1]});
  return 0;
}

int clone(braid_App app, braid_Vector u, braid_Vector* copy) {
  *copy = makeVector(app, *u);
  return 0;
}

int release(braid_App app, braid_Vector u) {
  app->unused.push_back(u);
  return 0;
}

int sum(braid_App /*app*/, double alpha, braid_Vector x, double beta, braid_Vector y) {
  y->prey = alpha * x->prey + beta * y->prey;
  y->predators = alpha * x->predators + beta * y->predators;
  return 0;
}

int norm(braid_App /*app*/, braid_Vector u, double* result) {
  *result = std::sqrt(u->prey * u->prey + u->predators * u->predators);
  return 0;
}

int access(braid_App app, braid_Vector u, braid_AccessStatus status) {
  int point = 0;
  braid_AccessStatusGetTIndex(status, &point);
  if (point == app->task.steps) std::memcpy(app->finalState, u, sizeof(*u));
  return 0;
}

int bufferSize(braid_App /*app*/, int* size, braid_BufferStatus /*status*/) {
  *size = sizeof(Populations);
  return 0;
}

int pack(braid_App /*app*/, braid_Vector u, void* buffer, braid_BufferStatus status) {
  std::memcpy(buffer, u, sizeof(*u));
  return braid_BufferStatusSetSize(status, sizeof(*u));
}

int unpack(braid_App app, void* buffer, braid_Vector* u, braid_BufferStatus /*status*/) {
  *u = makeVector(app, {});
  std::memcpy(*u, buffer, sizeof(**u));
  return 0;
}

/// braid_Init only fills in defaults. The grids are built by braid_Drive, as part of the solve.
Answer drive(const Case& task, MPI_Comm comm) {
  _braid_App_struct app{task, {}, {}, {}};
  braid_Core core = nullptr;
  braid_Init(comm, comm, 0, task.finalTime, static_cast<int>(task.steps), &app, step, initialize,
             clone, release, sum, norm, access, bufferSize, pack, unpack, &core);
  braid_SetMinCoarse(core, 60);  // longer steps than these lose the solution
  driveAndDestroy(core, task);
  MPI_Allreduce(MPI_IN_PLACE, app.finalState, 2, MPI_DOUBLE, MPI_SUM, comm);
  return {{app.finalState, app.finalState + 2}, {}, {}};
}

}  // namespace

Solve makeXBraid(const Case& task, MPI_Comm comm) {
  if (task.problem != "Lotka-Volterra") {
    throw std::invalid_argument("XBraid has no client for the problem " + task.problem);
  }
  return [=] { return drive(task, comm); };
}

}  // namespace TimeSchur::Benchmarks

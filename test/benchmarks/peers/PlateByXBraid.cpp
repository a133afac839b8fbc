// The heated plate by XBraid, with PlateStep on every level.

#include <algorithm>
#include <numeric>

#include "PlateStep.hpp"
#include "XBraidOptions.hpp"

namespace TimeSchur::Benchmarks {
namespace {

/// A state and, last, the length of the longest chain of solves that led to it.
using Values = std::vector<double>;

struct Application {
  const Case& task;
  PlateStep step;
  MPI_Comm comm;
  Tpetra::Vector<double> state;
  Values finalState = Values(task.initialState.size(), 0.0);
  double solves = 0;
  double longestChain = 0;
  double chainBeforeIteration = 0;
};

Application& applicationOf(braid_App app) { return *reinterpret_cast<Application*>(app); }
Values& valuesOf(braid_Vector u) { return *reinterpret_cast<Values*>(u); }
braid_Vector makeVector(Values values) {
  return reinterpret_cast<braid_Vector>(new Values(std::move(values)));
}

int step(braid_App app, braid_Vector /*end*/, braid_Vector /*load*/, braid_Vector u,
         braid_StepStatus status) {
  Application& self = applicationOf(app);
  Values& values = valuesOf(u);
  double from = 0;
  double to = 0;
  braid_StepStatusGetTstartTstop(status, &from, &to);
  std::copy(values.begin(), values.end() - 1, self.state.get1dViewNonConst().get());
  self.step(from, to, self.state);
  std::copy_n(self.state.get1dView().get(), values.size() - 1, values.begin());

  ++self.solves;
  values.back() = std::max(values.back(), self.chainBeforeIteration) + 1;
  self.longestChain = std::max(self.longestChain, values.back());
  return 0;
}

/// An iteration waits for the one before it, whose residual decides whether it is needed.
int startIteration(braid_App app, braid_SyncStatus /*status*/) {
  Application& self = applicationOf(app);
  MPI_Allreduce(&self.longestChain, &self.chainBeforeIteration, 1, MPI_DOUBLE, MPI_MAX, self.comm);
  return 0;
}

int initialize(braid_App app, double /*t*/, braid_Vector* u) {
  *u = makeVector(applicationOf(app).task.initialState);
  valuesOf(*u).push_back(0);
  return 0;
}

int clone(braid_App /*app*/, braid_Vector u, braid_Vector* copy) {
  *copy = makeVector(valuesOf(u));
  return 0;
}

int release(braid_App /*app*/, braid_Vector u) {
  delete &valuesOf(u);
  return 0;
}

int sum(braid_App /*app*/, double alpha, braid_Vector first, double beta, braid_Vector second) {
  const Values& x = valuesOf(first);
  Values& y = valuesOf(second);
  for (std::size_t i = 0; i + 1 < y.size(); ++i) y[i] = alpha * x[i] + beta * y[i];
  y.back() = std::max(x.back(), y.back());
  return 0;
}

int norm(braid_App /*app*/, braid_Vector u, double* result) {
  const Values& x = valuesOf(u);
  *result = std::sqrt(std::inner_product(x.begin(), x.end() - 1, x.begin(), 0.0));
  return 0;
}

int access(braid_App app, braid_Vector u, braid_AccessStatus status) {
  Application& self = applicationOf(app);
  int point = 0;
  braid_AccessStatusGetTIndex(status, &point);
  if (point == self.task.steps) self.finalState.assign(valuesOf(u).begin(), valuesOf(u).end() - 1);
  return 0;
}

int bufferSize(braid_App app, int* size, braid_BufferStatus /*status*/) {
  *size = static_cast<int>((applicationOf(app).finalState.size() + 1) * sizeof(double));
  return 0;
}

int pack(braid_App /*app*/, braid_Vector u, void* buffer, braid_BufferStatus status) {
  const Values& x = valuesOf(u);
  std::copy(x.begin(), x.end(), static_cast<double*>(buffer));
  return braid_BufferStatusSetSize(status, static_cast<int>(x.size() * sizeof(double)));
}

int unpack(braid_App app, void* buffer, braid_Vector* u, braid_BufferStatus /*status*/) {
  const auto* values = static_cast<const double*>(buffer);
  *u = makeVector({values, values + applicationOf(app).finalState.size() + 1});
  return 0;
}

Answer drive(const Case& task, const HeatedPlate& plate, MPI_Comm comm) {
  Application self{task, PlateStep(task, plate), comm,
                   Tpetra::Vector<double>(plate.load->getMap())};
  braid_Core core = nullptr;
  braid_Init(comm, comm, 0, task.finalTime, static_cast<int>(task.steps),
             reinterpret_cast<braid_App>(&self), step, initialize, clone, release, sum, norm,
             access, bufferSize, pack, unpack, &core);
  braid_SetSync(core, startIteration);
  driveAndDestroy(core, task);
  Values& state = self.finalState;
  MPI_Allreduce(MPI_IN_PLACE, state.data(), static_cast<int>(state.size()), MPI_DOUBLE, MPI_SUM,
                comm);
  MPI_Allreduce(MPI_IN_PLACE, &self.solves, 1, MPI_DOUBLE, MPI_SUM, comm);
  MPI_Allreduce(MPI_IN_PLACE, &self.longestChain, 1, MPI_DOUBLE, MPI_MAX, comm);
  return {state, {{"solves", self.solves}, {"critical solves", self.longestChain}}, {}};
}

}  // namespace

Solve makePlateByXBraid(const Case& task, MPI_Comm comm) {
  return [task, plate = HeatedPlate(task), comm] { return drive(task, plate, comm); };
}

}  // namespace TimeSchur::Benchmarks

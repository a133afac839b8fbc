// Times the cases of a JSON file and writes what they gave to another. run.py makes the cases.

#include <sys/resource.h>

#include <Kokkos_Core.hpp>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "MessageClock.hpp"
#include "Timing.hpp"

namespace TimeSchur::Benchmarks {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Case, solver, method, problem, initialState, finalTime, steps,
                                   relativeTolerance, absoluteTolerance, ranks, settings, options)

namespace {

std::map<std::string, Solve (*)(const Case&, MPI_Comm)> makers() {
  return {
      {"TimeSchur", makeTimeSchur},
      {"TimeSchur, plate", makePlateByTimeSchur},
      {"TimeSchur, field", makeFieldByTimeSchur},
      {"TimeSchur, gradient", makeGradientByTimeSchur},
      {"TimeSchur, periodic", makePeriodicByTimeSchur},
      {"Amesos2 loop", makeAmesos2Loop},
      {"bare sweep", makeBareSweep},
      {"plain loop", makePlainLoop},
      {"sample loop", makeSampleLoop},
#ifdef TIMESCHUR_HAS_ODEINT
      {"odeint", makeOdeint},
#endif
#ifdef TIMESCHUR_HAS_SUNDIALS
      {"CVODE", makeCvode},
      {"CVODE, sparse", makeSparseCvode},
      {"CVODES, adjoint", makeCvodesAdjoint},
      {"ARKODE", makeArkode},
#endif
#ifdef TIMESCHUR_HAS_XBRAID
      {"XBraid", makeXBraid},
      {"XBraid, plate", makePlateByXBraid},

#endif
  };
}

Entry prepare(const Case& task, int rank, int ranks) {
  if (task.ranks != 1 && task.ranks != ranks) {
    throw std::invalid_argument("A case must run on one rank or on all.");
  }
  Entry entry{task.ranks, {}, {}, 0};
  if (rank >= task.ranks) return entry;
  entry.solve = makers().at(task.solver)(task, task.ranks == 1 ? MPI_COMM_SELF : MPI_COMM_WORLD);
  if (task.has("count messages")) entry.solve = withMessageClock(entry.solve);
  return entry;
}

double peakMegabytesOfAnyRank() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  double megabytes = 1.024e-3 * static_cast<double>(usage.ru_maxrss);
  MPI_Allreduce(MPI_IN_PLACE, &megabytes, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return megabytes;
}

void run(const char* jobFile, const char* resultFile) {
  int rank = 0;
  int ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const auto job = nlohmann::json::parse(std::ifstream(jobFile));
  std::vector<Entry> entries;
  for (const auto& task : job.at("cases")) entries.push_back(prepare(task, rank, ranks));
  timeInTurns(entries, job.at("repeats"));

  nlohmann::json report{{"megabytes", peakMegabytesOfAnyRank()}, {"compiler", __VERSION__}};
  for (const auto& maker : makers()) report["solvers"].push_back(maker.first);
  for (const Entry& entry : entries) {
    report["results"].push_back({{"seconds", entry.seconds},
                                 {"state", entry.answer.finalState},
                                 {"figures", entry.answer.figures},
                                 {"notes", entry.answer.notes}});
  }
  if (rank == 0) std::ofstream(resultFile) << report;
}

}  // namespace
}  // namespace TimeSchur::Benchmarks

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "Usage: timeschur_benchmark JOB.json RESULTS.json\n"
                 "test/benchmarks/run.py calls this program.\n";
    return 2;
  }
  MPI_Init(nullptr, nullptr);
  Kokkos::initialize();
  try {
    TimeSchur::Benchmarks::run(argv[1], argv[2]);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  Kokkos::finalize();
  MPI_Finalize();
}

#include "Timing.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>

namespace TimeSchur::Benchmarks {
namespace {

constexpr double shortestSample = 1e-3;

/// A rank that spins in a barrier would slow the one that is being timed, if they share a core.
void sleepUntilAllArrive() {
  MPI_Request request;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) {
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
}

/// The slowest rank's time for one of `batch` solves.
double sample(Entry& entry, int batch) {
  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  for (int k = 0; k < batch && entry.solve; ++k) entry.answer = entry.solve();
  double seconds = (MPI_Wtime() - start) / batch;
  if (entry.ranks == 1) sleepUntilAllArrive();
  MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return seconds;
}

}  // namespace

void timeInTurns(std::vector<Entry>& entries, int repeats) {
  for (Entry& entry : entries) entry.seconds = sample(entry, 1);
  if (repeats == 0) return;

  std::vector<std::vector<double>> samples(entries.size());
  for (int round = 0; round < repeats; ++round) {
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const double batch = std::ceil(shortestSample / entries[k].seconds);
      entries[k].seconds = sample(entries[k], static_cast<int>(batch));
      samples[k].push_back(entries[k].seconds);
    }
  }
  for (std::size_t k = 0; k < entries.size(); ++k) {
    std::sort(samples[k].begin(), samples[k].end());
    entries[k].seconds = samples[k][repeats / 2];
  }
}

}  // namespace TimeSchur::Benchmarks

// The times that a processor for each subdomain would take, measured one subdomain after another.

#include <algorithm>
#include <chrono>
#include <cmath>

#include "WatchedSolve.hpp"
#include "grid/TimeSchur_Hierarchy.hpp"
#include "sweeps/TimeSchur_Recurrence.hpp"

namespace TimeSchur::Experiments {
namespace {

using namespace Details;

constexpr int size = 2;

/// The least of several runs. Otherwise the slowest of thousands of subdomains would be the one
/// that the operating system interrupted.
template <class Work>
double leastSeconds(int repeats, const Work& work) {
  double least = HUGE_VAL;
  for (int run = 0; run < repeats; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    least = std::min(least, elapsed.count());
  }
  return least;
}

Sweep partOf(Sweep sweep, Index first, Index segments) {
  sweep.segments = std::min(segments, sweep.segments - first);
  sweep.firstStep += first * sweep.stride;
  sweep.starts += first * size;
  sweep.ends += first * size;
  if (sweep.tangents != nullptr) sweep.tangents += first * size * size;
  return sweep;
}

/// The repeats are whole passes, so that a slow spell does not cover all of one subdomain's.
double slowestSubdomain(const Sweep& sweep, const Advance& advance, Index segments, int repeats) {
  std::vector<double> seconds(divideUp(sweep.segments, segments), HUGE_VAL);
  for (int run = 0; run < repeats; ++run) {
    for (std::size_t k = 0; k < seconds.size(); ++k) {
      const Sweep part = partOf(sweep, static_cast<Index>(k) * segments, segments);
      seconds[k] = std::min(seconds[k], leastSeconds(1, [&] { advance(part); }));
    }
  }
  return *std::max_element(seconds.begin(), seconds.end());
}

}  // namespace

Record slowestStepping(const Request& request) {
  const int repeats = request.options.at("repeats");
  std::int64_t jacobians = 0;
  double seconds = 0;
  const Result result = solveWatched(
      request, lotkaVolterraKernels(jacobians), [&](const Sweep& sweep, const Advance& advance) {
        seconds += slowestSubdomain(sweep, advance, request.options.at("segments"), repeats);
      });
  return {{"seconds", {seconds}},
          {"state", result.finalState},
          {"levels", {result.levels.begin(), result.levels.end()}},
          {"iterations", {static_cast<double>(result.nonlinearIterations)}},
          {"linear solves", {static_cast<double>(result.history.size())}},
          {"jacobians", {static_cast<double>(jacobians) / repeats}}};
}

Record elementTimes(const Request& request) {
  const Index length = request.options.at("length");
  // The time does not depend on the values, as long as they stay normal numbers.
  std::vector<double> phi;
  for (Index k = 0; k < length; ++k) phi.insert(phi.end(), {0.8, 0.6, -0.6, 0.8});
  const std::vector<double> g(length * size, 1.0);
  const std::vector<double> incoming(size, 1.0);
  std::vector<double> x(g.size());
  const Blocks blocks{phi.data(), size, {0, length}};

  // One short element takes only a few ticks of the clock.
  const Index batch = divideUp(1000, length);
  const auto secondsFor = [&](const auto& work) {
    return leastSeconds(200,
                        [&] {
                          for (Index k = 0; k < batch; ++k) work();
                        }) /
           batch;
  };
  const double condensing =
      secondsFor([&] { Recurrence(blocks, {}).condense(g.data(), 1, false); });
  const Recurrence recurrence(blocks, {});
  const auto condensed = recurrence.condense(g.data(), 1, false);
  const double marching =
      secondsFor([&] { recurrence.expand(condensed, incoming.data(), x.data()); });
  return {{"condensing", {condensing}}, {"marching", {marching}}};
}

}  // namespace TimeSchur::Experiments

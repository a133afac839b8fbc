#include "WatchedSolve.hpp"

namespace TimeSchur::Experiments {

Record subdomainIterates(const Request& request) {
  std::int64_t jacobians = 0;
  Record record;
  int sweeps = 0;
  const Result result = solveWatched(
      request, lotkaVolterraKernels(jacobians), [&](Details::Sweep sweep, const Advance& advance) {
        const std::string name = std::to_string(sweeps++);
        std::vector<double>& points = record["points " + name];
        points.resize(2 * (sweep.endStep - sweep.firstStep));
        sweep.trajectory = points.data();
        advance(sweep);
        record["starts " + name].assign(sweep.starts, sweep.starts + 2 * sweep.segments);
      });
  record["state"] = result.finalState;
  return record;
}

}  // namespace TimeSchur::Experiments

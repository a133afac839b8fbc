#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace TimeSchur::Details {
class Propagator;
}

namespace TimeSchur::Experiments {

struct Request {
  std::string experiment;
  std::vector<std::string> settings;  ///< The solver's, as "List/Key=value".
  std::map<std::string, int> options;
};

using Record = std::map<std::string, std::vector<double>>;

// The kernels are scalar, as a subdomain on a processor of its own would run them.
using Kernels = std::shared_ptr<const Details::Propagator>;

/// u' = cos t + weight (u^2 - sin^2 t), which sin t solves for every weight.
Kernels sineKernels(double weight);
/// Adds 1 to `jacobians` for each Jacobian that it evaluates.
Kernels lotkaVolterraKernels(std::int64_t& jacobians);
inline std::vector<double> lotkaVolterraStart() { return {10, 40}; }

/// The columns of E and F' for the coarse point "cut", in DG of "degree" for the operator d/dt.
Record shapeFunctions(const Request& request);
/// The solution of u' = cos t, and its part E u(1).
Record decomposition(const Request& request);
/// Newton's iterates from 0 for u' - u^2 = cos t - sin^2 t, and the part E u(1) of the first.
Record newtonIterates(const Request& request);
/// Each sweep's trajectory in a solve of Lotka-Volterra.
Record subdomainIterates(const Request& request);
/// A solve of Lotka-Volterra, with the time that the slowest subdomain spends on stepping.
/// "segments" of a sweep make a subdomain.
Record slowestStepping(const Request& request);
/// One processor's time in the direct solver, for "length" blocks of two unknowns.
Record elementTimes(const Request& request);

}  // namespace TimeSchur::Experiments

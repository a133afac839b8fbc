#pragma once

#include <functional>

#include "Experiment.hpp"
#include "TimeSchur_Result.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Experiments {

using Advance = std::function<void(const Details::Sweep&)>;
/// Carries out a sweep by calling `advance`, in as many parts or as often as it likes.
using Watcher = std::function<void(const Details::Sweep&, const Advance& advance)>;

/// Solves Lotka-Volterra with every sweep going through `watcher`. Throws if the solve fails.
Result solveWatched(const Request& request, const Kernels& kernels, const Watcher& watcher);

}  // namespace TimeSchur::Experiments

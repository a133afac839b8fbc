#pragma once

#include <vector>

#include "accuracy/TimeSchur_ErrorNorm.hpp"
#include "model/TimeSchur_Path.hpp"

namespace TimeSchur::Details {

/// The error of each pair of steps of `path`, as a fraction of the tolerance. The ranks share the
/// pairs out and take them in vector lanes. Collective.
std::vector<double> estimateErrors(Integrator& integrator, ErrorNorm norm, const Path& path);

/// A grid of pairs of equal steps that has, as nearly as may be, pieces[k] pairs where pair
/// firstPair + k of `times` was. It stops early rather than exceed `mostSteps`.
std::vector<double> equidistributed(const std::vector<double>& times, Index firstPair,
                                    const std::vector<double>& pieces, Index mostSteps);

}  // namespace TimeSchur::Details

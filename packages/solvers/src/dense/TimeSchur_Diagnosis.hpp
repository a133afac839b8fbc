#pragma once

// What keeps a functor's steps from their tolerances, from f and its Jacobian at single points.

#include <functional>
#include <string>
#include <vector>

#include "dense/TimeSchur_MassMatrix.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// ErrorModel::roundOff(), in a solve over `span`.
std::vector<double> roundOffOfStep(const Propagator& kernels, double t, double length,
                                   const double* state, double span, const Communicator& comm);

/// ErrorModel::filterError(), for a step that is `fraction` of the longest. It changes nothing for
/// a DAE of index 1.
void filterHigherIndex(const Propagator& kernels, const MassMatrix& mass, double t, double length,
                       const double* state, double fraction, double* error);

/// ErrorModel::isUnstableAtZero(). It cannot tell for a DAE.
bool isUnstableAtZero(const Propagator& kernels, const MassMatrix& mass, double t,
                      const double* state, const std::vector<int>& unknowns,
                      const std::vector<double>& negligible);

/// TimeModel::whatIsNotFinite(), where `evaluate` gives f and may throw.
std::string whatIsNotFinite(
    const Propagator& kernels, double t, double length, const double* state,
    const std::function<void(double t, const double* u, double* f)>& evaluate);

}  // namespace TimeSchur::Details

#pragma once

#include <cmath>
#include <vector>

#include "TimeSchur_Result.hpp"

namespace TimeSchur {

/// A response at one p. Unless `solve` has converged, the value is NaN and the rest is empty.
struct ResponseResult {
  Result solve;  ///< Its time includes that of the derivatives.
  double value = NAN;
  std::vector<double> gradient = {};  ///< By the parameters, if it was asked for.
  /// By this rank's entries of the initial state. The forward method has none for a large model.
  std::vector<double> initialStateGradient = {};
  /// Of a periodic solution, which has no gradient by the initial state.
  double period = NAN;
  std::vector<double> periodGradient = {};  ///< By the parameters, if the period was unknown.
};

}  // namespace TimeSchur

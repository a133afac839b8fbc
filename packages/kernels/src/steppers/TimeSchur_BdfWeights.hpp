#pragma once

#include "grid/TimeSchur_TimeGrid.hpp"
#include "steppers/TimeSchur_Scheme.hpp"

namespace TimeSchur::Details {

/// A step of a backward differentiation formula, on any grid, as
///   U - z = h gamma f(U),   z = u(0) + sum over j > 0 of past[j] (u(j) - u(0)),
/// where u(j) is the state j points before the step's start.
struct BdfWeights {
  double gamma = 0;
  double past[Scheme::maxHistory] = {};

  /// Differentiates the polynomial through U and the `order` points before it.
  TIMESCHUR_INLINE BdfWeights(int order, const TimeGrid& grid, Index step) {
    double distance[Scheme::maxHistory] = {};  // from the step's end to u(j), in steps of its size
    double sum = 0;
    for (int j = 0; j < order; ++j) {
      distance[j] = j == 0 ? 1 : distance[j - 1] + grid.stepSize(step - j) / grid.stepSize(step);
      sum += 1 / distance[j];
    }
    gamma = 1 / sum;
    for (int j = 1; j < order; ++j) {
      past[j] = gamma / distance[j];
      for (int i = 0; i < order; ++i) {
        if (i != j) past[j] *= distance[i] / (distance[i] - distance[j]);
      }
    }
  }
};

}  // namespace TimeSchur::Details

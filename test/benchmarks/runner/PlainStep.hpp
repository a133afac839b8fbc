#pragma once

#include <cmath>

#include "LotkaVolterra.hpp"

namespace TimeSchur::Benchmarks {

struct Populations {
  double prey, predators;
};

/// One backward Euler step of size h by Newton's method, from `guess`. It stops as TimeSchur's
/// steps do, after a relative update below 1e-9. NaN if it does not converge.
inline Populations plainStep(const LotkaVolterra& model, double h, Populations start,
                             Populations guess) {
  constexpr double tolerance = 1e-9;
  double u = guess.prey;
  double v = guess.predators;
  for (int iteration = 0; iteration < 50; ++iteration) {
    // The matrix is [a b; -c d].
    const double a = (1 - h * model.alpha) + (h * model.beta) * v;
    const double d = (1 + h * model.gamma) - (h * model.delta) * u;
    const double b = (h * model.beta) * u;
    const double c = (h * model.delta) * v;
    // The determinant a d + b c, in which the products u v cancel.
    const double inverse =
        1 / ((1 - h * model.alpha) * d + ((1 + h * model.gamma) * h * model.beta) * v);
    const double r = (u - start.prey) + (h * model.beta * v - h * model.alpha) * u;
    const double s = (v - start.predators) + (h * model.gamma - h * model.delta * u) * v;
    const double du = d * r - b * s;
    const double dv = a * s + c * r;
    u -= du * inverse;
    v -= dv * inverse;
    if (std::abs(du * inverse) <= tolerance * std::abs(u) &&
        std::abs(dv * inverse) <= tolerance * std::abs(v)) {
      return {u, v};
    }
  }
  return {NAN, NAN};
}

}  // namespace TimeSchur::Benchmarks

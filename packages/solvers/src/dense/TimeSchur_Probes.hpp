#pragma once

// What the model's f and Jacobian at single points tell.

#include <optional>

#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

/// f and its Jacobian at one point. False if the model throws.
bool tryLinearize(const Propagator& kernels, double t, const double* u, double* f,
                  double* jacobian);

/// Row `row` of M u' = f moves mainly `component`, at `rate` times f. An algebraic row has none.
struct Effect {
  Index component;
  double rate;
};

std::optional<Effect> effectOf(const ModelInfo& model, Index row);

/// About the spectral radius of inv(M) df/du, which no mode is faster than; 0 if that is not known.
double fastestRate(const Propagator& kernels, double t, const double* state);

/// Whether f is zero at `state`, but for the round-off of its terms.
bool isAtRest(const Propagator& kernels, double t, const double* state);

}  // namespace TimeSchur::Details

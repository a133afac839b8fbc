#pragma once

// What the model's f and Jacobian at single points tell. None of it applies to a field.

#include <optional>

#include "TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// Row `row` of M u' = f moves mainly `component`, at `rate` times f. An algebraic row has none.
struct Effect {
  Index component;
  double rate;
};

std::optional<Effect> effectOf(const ModelInfo& model, Index row);

/// About 1 / |inv(M) df/du|, which no mode is faster than; infinite if that is not known.
double fastestTimeScale(const Integrator& integrator, double t, const double* state);

/// Whether f is zero at `state`, but for the round-off of its terms.
bool isAtRest(const Integrator& integrator, double t, const double* state);

}  // namespace TimeSchur::Details

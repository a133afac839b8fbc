#pragma once

#include "spatial/TimeSchur_SpatialModel.hpp"

namespace TimeSchur::Details {

/// Whether dF/dx_dot is singular, as far as can be told at this state. Collective in space.
bool hasSingularMass(SpatialModel& model, double t, const double* state);

}  // namespace TimeSchur::Details

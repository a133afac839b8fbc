#pragma once

#include "TimeSchur_SpaceTimeComm.hpp"
#include "field/TimeSchur_FieldModel.hpp"
#include "steps/TimeSchur_FieldLinearization.hpp"

namespace TimeSchur::Details {

using Integrand = decltype(FieldEquations::integrand);

/// A FieldModel whose error control also covers the integral of `integrand`.
///
/// The integral is no unknown. As one, its units would enter the field's norm, and its row would
/// make a linear model nonlinear. Collective; throws InvalidInput.
std::shared_ptr<FieldModel> controlQuadrature(const SpaceTimeComm& comm,
                                              std::unique_ptr<SpatialModel> spatial,
                                              const FieldShape& shape, const Settings& settings,
                                              Integrand integrand);

}  // namespace TimeSchur::Details

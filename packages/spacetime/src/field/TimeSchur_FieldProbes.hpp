// What error control asks of a large model beside its steps. All is collective in space.
#pragma once

#include <vector>

#include "spatial/TimeSchur_SpatialModel.hpp"

namespace TimeSchur::Details {

/// ErrorModel::hiddenJump()
std::vector<double> hiddenJumpInField(SpatialModel& model, const Scheme& scheme, double from,
                                      double to, const double* states);

/// ErrorModel::effectOfTerms()
std::vector<double> effectOfTermsInField(SpatialModel& model, const FieldPoint& point,
                                         const std::vector<double>& sizes);

/// ErrorModel::roundOff() for a step from `point`, in a solve over `span`. `bounds` are those of
/// Propagator::roundOff(), or empty.
std::vector<double> roundOffInField(SpatialModel& model, const Scheme& scheme,
                                    const FieldPoint& point, double span,
                                    const std::vector<double>& bounds);

}  // namespace TimeSchur::Details

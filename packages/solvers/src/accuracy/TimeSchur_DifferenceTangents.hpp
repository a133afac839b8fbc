#pragma once

#include <vector>

#include "accuracy/TimeSchur_AdaptiveSweep.hpp"

namespace TimeSchur::Details {

/// The tangent of each of `segments`, by columns and one after the other, from segments whose start
/// is moved in one unknown. So it has the term of each event, whose time moves too. A column that
/// cannot be found is zero. Enters its work as this rank's part of a sweep, or as replicated unless
/// `isShared`.
std::vector<double> tangentsByDifferences(Integrator& integrator, AdaptiveSweep& sweep,
                                          const SegmentSet& segments, bool isShared);

}  // namespace TimeSchur::Details

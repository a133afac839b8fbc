#pragma once

#include "model/TimeSchur_ElementMaps.hpp"

namespace TimeSchur::Details {

struct Tolerances {
  double relative = 0;
  double absolute = 0;
};

/// How far an iterate is from the solution. The same on every rank.
struct Assessment {
  double residual = 0;     ///< sqrt(sum of h |r / h|^2), over the points.
  double update = 0;       ///< The largest entry of the update, relative to its component.
  Index accurateUpTo = 0;  ///< No update up to this point exceeds the tolerances.
  Index finiteUpTo = 0;    ///< No update up to this point is NaN or infinite.
};

/// Weighs each entry of `update` against the size of its component around that time, so that the
/// verdict does not depend on units and a decaying solution keeps its digits. The `norm` may
/// give a common size instead. Collective.
Assessment assess(const Window& window, const Level& level, const PointValues& x,
                  const PointValues& residual, const PointValues& update,
                  const Tolerances& tolerances, const Norm& norm);

/// The last point up to which a field's `update` has not outgrown both its own beginning and the
/// `residual` a million times. A Krylov solve loses as many digits as that growth has. Collective.
Index moderateUpTo(const Level& level, const PointValues& residual, const PointValues& update);

/// What of the residual the round-off of stepping does not explain: its largest entry relative to
/// the size that the component has had in the past (`magnitudes`, for `size` components). At 0 the
/// iterate is sequential stepping with other rounding errors. Collective.
double unexplainedResidual(const Level& level, const PointValues& x, const PointValues& residual,
                           const LinearSystem& jacobian, const double* magnitudes, int size);

/// The relative round-off of stepping across one element of `level`.
double roundOffOf(const Level& level);

}  // namespace TimeSchur::Details

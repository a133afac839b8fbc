#pragma once

#include "schur/TimeSchur_Tangents.hpp"

namespace TimeSchur::Details {

/// x = about inv(S) g for the Schur complement S on level 1, with one coarse step in place of each
/// subdomain: parareal's correction. With more levels that system is in turn solved inside the next
/// level's elements and approximated on their cuts. Only the last level is sequential. Collective.
void applyCoarsePropagator(const Tangents& tangents, const PointValues& g, const PointValues& x,
                           Direction direction);

}  // namespace TimeSchur::Details

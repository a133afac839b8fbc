#pragma once

#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

/// One entry; or none if the stages are not coupled, are too many, or have no sound eigenvectors.
ArrayOf<StageModes> diagonalize(const Scheme& scheme);

}  // namespace TimeSchur::Details

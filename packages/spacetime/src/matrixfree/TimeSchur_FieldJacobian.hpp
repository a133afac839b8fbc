#pragma once

#include <memory>

#include "matrixfree/TimeSchur_Tangents.hpp"
#include "schur/TimeSchur_LinearSystem.hpp"

namespace TimeSchur::Details {

/// The Jacobian of the maps of level 0 or 1 of a large model.
std::shared_ptr<const LinearSystem> fieldJacobian(const std::shared_ptr<const Tangents>& tangents,
                                                  int level);

}  // namespace TimeSchur::Details

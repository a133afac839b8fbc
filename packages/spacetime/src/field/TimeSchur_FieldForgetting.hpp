#pragma once

#include "model/TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// TimeModel::forgetting() without tangents: it takes the steps of `path` from its start and from a
/// slightly changed one, until the two agree. It cannot tell what stays of a change, so a model
/// that keeps a part of it does not settle. Collective in space.
Forgetting forgettingOfOneChange(Integrator& integrator, Method method, const Path& path);

}  // namespace TimeSchur::Details

#pragma once

#include <optional>

#include "thyra/TimeSchur_ThyraTangents.hpp"

namespace TimeSchur::Details {

/// About the solution of x(j) = Phi(j) x(j - 1) + g(j) on the cuts of a constant linear model, from
/// its projection on a few vectors in space; each costs one spatial solve. Nothing if the model or
/// the grid is of another kind, or a few vectors do not suffice. Collective.
std::optional<ReducedSolution> solveByProjection(const ThyraTangents& tangents,
                                                 const PointValues& g);

}  // namespace TimeSchur::Details

#pragma once

#include "matrixfree/TimeSchur_Tangents.hpp"

namespace TimeSchur::Details {

/// Carries `state` across the element that ends on local point k.
using CarryAcross = std::function<Work(Index k, double* state)>;

/// Solves x(j) = G(j) x(j - 1) + g(j) on `level`, or its transpose, one element after the other.
/// Collective.
void substituteThrough(const Level& level, const CarryAcross& across, WorkLedger& ledger,
                       const PointValues& g, const PointValues& x, Direction direction);

/// For a coarse step that knows no history: `step` carries the first `size` entries of `state`.
/// The points of a history are close in time, so all of them get that result.
void carryLatestPoint(double* state, int size, int history, bool transposed,
                      const std::function<void()>& step);

/// x = about inv(S) g for the Schur complement S on level 1, with one coarse step in place of each
/// subdomain: parareal's correction. With more levels that system is in turn solved inside the next
/// level's elements and approximated on their cuts. Only the last level is sequential. Collective.
void applyCoarsePropagator(const Tangents& tangents, const PointValues& g, const PointValues& x,
                           Direction direction);

}  // namespace TimeSchur::Details

#pragma once

#include <Thyra_ModelEvaluator.hpp>

#include "Contender.hpp"

namespace TimeSchur::Benchmarks {

/// A PDE on the unit interval, square or cube with u = 0 on the boundary, by central differences.
/// The initial state sets the size, and each rank holds all of it. By the problem's name:
///  - "heat 2", "heat 3": u' = Laplace(u) + s(t) b, where b is 1 in a corner;
///  - "advection 2", "advection 3": the same with Laplace(u) / 50, and a wind of 1 along each axis;
///  - "slow 2": u' = Laplace(u) / 1000 + (1 + cos(2 pi t)) b, which takes 50 periods to fall by e;
///  - "wave 1", "wave 2": u'' + u' / 10 = Laplace(u) + s(t) b, with u' after u in the state;
///  - "Allen-Cahn": u' = Laplace(u) / 500 + u - u^3 on the square, as a black box;
///  - "Burgers": u' + u u_x = u_xx / 100 on the interval, likewise.
Teuchos::RCP<const Thyra::ModelEvaluator<double>> fieldProblemOf(const Case& task);

}  // namespace TimeSchur::Benchmarks

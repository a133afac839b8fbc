#pragma once

// The models of the tests. Each compiles its kernels once, in a file of its own.

#include <functional>
#include <memory>
#include <vector>

#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Testing {

using Model = std::shared_ptr<const Details::Propagator>;
using State = std::vector<double>;

/// x' = y + cos(t) x y / 4, y' = -sin(x) - y / 10 + sin(2 t) / 2, in units that make the state
/// `scale` times larger. Nonlinear and not autonomous; Jacobian by Sacado; has a Picard splitting.
Model pendulum(double scale = 1);
void pendulumSlope(double t, const double* u, double* dudt);

/// M u' = A(t) u + b(t) + coupling u(i + 1)^2 on a ring of `size` unknowns, a size known only at
/// run time. M is lower bidiagonal with `offDiagonal` below the ones. Linear if coupling is 0.
Model ring(int size, double coupling, double offDiagonal = 0);

/// The kernels of `model`, declared linear. Saves compiling them again for `linear = true`.
Model declaredLinear(Model model);
inline Model linearRing(int size) { return declaredLinear(ring(size, 0)); }

/// A model of plain functions, which is not vectorized.
struct Functions {
  int size = 1;
  std::function<void(double t, const double* u, double* dudt)> slope;
  std::function<void(double t, const double* u, double* jacobian)> jacobian;
  State mass = {};  ///< By rows; the identity if empty.
  bool isLinear = false;
};
Model fromFunctions(const Functions& functions);

}  // namespace TimeSchur::Testing

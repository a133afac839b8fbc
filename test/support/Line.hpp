#pragma once

#include <cmath>

#include "TestModels.hpp"

namespace TimeSchur::Testing {

/// u' = diffusion (u(i - 1) - 2 u(i) + u(i + 1)) + reaction (u - u^3), driven by sin(3 t) on its
/// first half, for x(i) = unit(i) u(i). It is large enough for the sparse solvers.
struct Line {
  int size = 45;
  double diffusion = 20;
  double reaction = 2;
  double drive = 3;
  double spread = 1;  ///< The ratio of neighbouring units.
  double tie = 0;     ///< A conductance between two unknowns, until the switch.
  double link = 0;    ///< A coupling between the two ends, from then on.
  double switchTime = 0;
  int namedColumn = 0;  ///< Unless 0, what its sparsity() says of the first row.

  KOKKOS_FUNCTION double unit(int i) const {
    return i % 3 == 0 ? 1 / spread : i % 3 == 1 ? 1 : spread;
  }

  State start() const {
    State x(size);
    for (int i = 0; i < size; ++i) x[i] = unit(i) * (0.8 + 0.1 * std::sin(0.3 * i));
    return x;
  }

  Model model() const;
};

}  // namespace TimeSchur::Testing

#pragma once

// The fully implicit methods, computed from their nodes.

#include <vector>

#include "steppers/TimeSchur_Scheme.hpp"

namespace TimeSchur::Details {

/// At x, the polynomial that is 1 at nodes[j] and 0 at the other nodes.
double lagrange(const std::vector<double>& nodes, int j, double x);

/// Empty if the square `matrix` is singular to working precision.
std::vector<std::vector<double>> inverseOf(const std::vector<std::vector<double>>& matrix);

namespace Tableaus {

/// Order 2 stages; A-stable, symmetric and symplectic.
Tableau gauss(int stages);
/// Order 2 stages - 1; L-stable and stiffly accurate.
Tableau radauIIA(int stages);

enum class Quadrature { Radau, Gauss };

/// Discontinuous Galerkin with upwind jumps and degree + 1 quadrature points; order 2 degree + 1.
/// The stages are the element's unknowns, so taking a step condenses them statically.
Tableau discontinuousGalerkin(int degree, Quadrature quadrature);

}  // namespace Tableaus
}  // namespace TimeSchur::Details

#include "TimeSchur_Tableaus.hpp"

namespace TimeSchur::Details::Tableaus {

Tableau theta(double theta) {
  if (theta == 0 || theta == 1) return oneLegTheta(theta);
  return {{{0, 0}, {1 - theta, theta}}, {1 - theta, theta}, {0, 1}, theta == 0.5 ? 2 : 1};
}

Tableau oneLegTheta(double theta) { return {{{theta}}, {1}, {theta}, theta == 0.5 ? 2 : 1}; }

Tableau alexander3() {
  const double g = 0.43586652150845899942;  // the root of 6 g^3 - 18 g^2 + 9 g - 1 in (1/6, 1/2)
  const std::vector<double> b{-(6 * g * g - 16 * g + 1) / 4, (6 * g * g - 20 * g + 5) / 4, g};
  return {{{g, 0, 0}, {(1 - g) / 2, g, 0}, b}, b, {g, (1 + g) / 2, 1}, 3};
}

}  // namespace TimeSchur::Details::Tableaus

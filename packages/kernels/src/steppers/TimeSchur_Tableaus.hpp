#pragma once

// The explicit and diagonally implicit methods.

#include <string>
#include <vector>

#include "steppers/TimeSchur_Scheme.hpp"

namespace TimeSchur::Details::Tableaus {

/// u+ = u + h ((1 - theta) f(t, u) + theta f(t + h, u+))
Tableau theta(double theta);
/// u+ = u + h f(t + theta h, (1 - theta) u + theta u+)
Tableau oneLegTheta(double theta);
/// Alexander's L-stable, stiffly accurate method of three stages and order 3.
Tableau alexander3();

/// Kutta's 3/8 rule, with the estimate of order 3 in Hairer, Norsett and Wanner's volume I, II.4.
Tableau threeEighths();

/// The explicit pair DOP853 of Dormand and Prince: twelve stages, order 8, and estimates of orders
/// 5 and 3.
Tableau dormandPrince8();

struct Named {
  std::vector<std::string> names;  ///< Tempus's, where it has the method; then its aliases.
  Tableau tableau;
};

/// Every method that takes no parameter. An entry here is all that a new one needs.
const std::vector<Named>& catalogue();

}  // namespace TimeSchur::Details::Tableaus

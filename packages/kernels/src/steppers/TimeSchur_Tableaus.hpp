#pragma once

#include "TimeSchur_Scheme.hpp"

namespace TimeSchur::Details::Tableaus {

/// u+ = u + h ((1 - theta) f(t, u) + theta f(t + h, u+))
Tableau theta(double theta);
/// u+ = u + h f(t + theta h, (1 - theta) u + theta u+)
Tableau oneLegTheta(double theta);
/// Alexander's L-stable, stiffly accurate method of three stages and order 3.
Tableau alexander3();

}  // namespace TimeSchur::Details::Tableaus

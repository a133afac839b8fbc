#include "flow/TimeSchur_Differences.hpp"

#include <algorithm>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

std::vector<double> slopesAt(double x, const std::function<std::vector<double>(double)>& f) {
  using Values = std::vector<double>;
  constexpr double unitMove = 6e-6;  // the cube root of round-off
  constexpr double growth = 100, enough = 1e-9, useless = 0.5;
  const Values here = f(x);
  const auto at = [&](double moved) {
    try {
      return f(moved);
    } catch (const InvalidInput&) {
      return Values(here.size(), NAN);
    }
  };
  Values slopes, errors(here.size(), useless);
  const double longest = 1e8 * unitMove * std::max(1.0, std::abs(x));
  for (double move = unitMove * (x != 0 ? std::max(std::abs(x), 1e-100) : 1); move < longest;) {
    const double high = x + move, low = x - move, near = x + 0.618 * move, far = x - 0.618 * move;
    const Values up = at(high), down = at(low), lessUp = at(near), lessDown = at(far);
    bool isNoisy = false, isHidden = false;
    for (std::size_t i = 0; i < here.size(); ++i) {
      const double change = up.at(i) - down.at(i), slope = change / (high - low);
      if (slopes.size() == i) slopes.push_back(slope);
      // Relative error = mismatch of the slopes for two moves + (second difference / first)^2
      // + eps |f / first difference|.
      const double error = std::abs(1 - (lessUp.at(i) - lessDown.at(i)) / (near - far) / slope) +
                           std::pow((up[i] - 2 * here[i] + down[i]) / change, 2) +
                           machineEpsilon * std::abs(here[i] / change);
      isHidden |= !(error < useless);
      if (!(error < errors[i])) continue;
      slopes[i] = slope;
      errors[i] = error;
      isNoisy |= error > enough;
    }
    if (!isNoisy && !(isHidden && move < unitMove)) break;
    move = isNoisy ? growth * move : std::min(unitMove, growth * growth * move);
  }
  return slopes;
}

}  // namespace TimeSchur::Details

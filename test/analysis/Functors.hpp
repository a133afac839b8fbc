#pragma once

#include "Solving.hpp"
#include "TimeSchur_Response.hpp"

namespace TimeSchur::Testing {

/// u' = (a - b v) u + sin(3 t) and v' = (d u - c) v, with an integral, a final value and values at
/// `times`. The fifth parameter is only in the response.
Response predation(const Deck& deck, const Values& times = {});
inline const Values predationParameters{3, 0.2, 2, 0.1, 0.7}, predationStart{10, 40};

/// u(i)' = p0 (u(i - 1) - 2 u(i) + u(i + 1)) - p1 u(i)^3 + p2 sin(2 t + i), with an integral and a
/// final value. If it `isDae`, the last row is 0 = sin(u(n - 2)) - u(n - 1).
Response ladder(const Deck& deck, int size, bool isDae);
inline const Values ladderParameters{4, 0.5, 1.5};
Values ladderStart(int size);

/// Fourth-order differences of the value, by p and then by the first `entries` of the state.
inline Values differences(Response& response, const Values& p, const Values& start,
                          std::size_t entries) {
  Values slopes;
  for (std::size_t j = 0; j < p.size() + entries; ++j) {
    const double move = 1e-3 * std::abs(j < p.size() ? p[j] : start[j - p.size()]);
    const auto at = [&](int k) {
      Values ownP = p, ownStart = start;
      (j < p.size() ? ownP[j] : ownStart[j - p.size()]) += k * move;
      return response.value(ownP, ownStart).value;
    };
    slopes.push_back((8 * (at(1) - at(-1)) - at(2) + at(-2)) / (12 * move));
  }
  return slopes;
}

/// With two ranks in space, if they divide the ranks.
inline SpaceTimeComm split() { return {world(), world()->getSize() % 2 == 0 ? 2 : 1}; }

}  // namespace TimeSchur::Testing

#pragma once

#include <vector>

#include "function/TimeSchur_UserSteps.hpp"
#include "model/TimeSchur_Window.hpp"

namespace TimeSchur::Details {

/// Whether the step is of first order, judged by 1, 2 and 4 steps from `state` at `point` to four
/// points later. Collective in space.
bool isFirstOrder(const UserSteps& user, const TimeGrid& grid, Index point, const double* state,
                  Work& work);

/// The tangents of one long step G1 across each of a rank's elements, on all levels above 0.
///
/// A first-order step can be extrapolated to the grid's step size: with G2 for two steps of a and b
/// fine steps, and m = a + b, that is G1 + w (G2 - G1) with w = m (m - 1) / (2 a b). It takes three
/// calls, and lowers parareal's factor for backward Euler on diffusion from 0.3 to about 0.04.
class LongSteps {
 public:
  /// About the iterate `x` on `level`. Collective, and enters its own work.
  LongSteps(const UserSteps& user, const Window& window, const Level& level, const PointValues& x,
            bool extrapolates, WorkLedger& ledger);

  /// Carries v across the element that ends on local point k. `scale` is as for applyTangent().
  Work apply(const Level& level, Index k, double scale, double* v) const;

 private:
  struct Element {
    PointValues states;  // that the steps point to
    double weight = 0;   // w
    BaseStep whole{};    // unless w is 1
    BaseStep first{};    // unless w is 0
    BaseStep second{};
  };

  Element linearize(const TimeGrid& grid, Index begin, Index end, const double* start,
                    bool extrapolates, Work& work) const;

  const UserSteps& user_;
  std::vector<std::vector<Element>> levels_;  // from level 1
};

}  // namespace TimeSchur::Details

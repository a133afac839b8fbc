#pragma once

#include "model/TimeSchur_Costs.hpp"

namespace TimeSchur::Details {

/// The costs of a large model, whose steps are solves in space.
class FieldCosts : public Costs {
 public:
  struct Figures {
    Index largestPart = 0;  ///< The most unknowns that a rank holds.
    int history = 1;
    double solvesPerStep = 1;
    double vectorsPerStep = 0;  ///< That the tangents keep.
    double sweeps = 0;          ///< Of all steps, in one window.
  };

  explicit FieldCosts(const Figures& figures) : figures_(figures) {}

  /// One solve in space.
  double solve() const { return 5e4 + 100 * static_cast<double>(figures_.largestPart); }

  Index lanes() const override { return 1; }
  double step() const override { return figures_.solvesPerStep * solve(); }
  double sweep(Method method, const Sweep& sweep) const override;
  double window(const Hierarchy& hierarchy) const override;
  Limits limits() const override;

 private:
  Figures figures_;
};

}  // namespace TimeSchur::Details

#pragma once

#include <optional>

#include "model/TimeSchur_Costs.hpp"
#include "spatial/TimeSchur_SpatialModel.hpp"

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

    /// If the solves are direct, and so go in lanes.
    std::optional<SpatialCosts> space = std::nullopt;
    /// What a window takes beside its sweeps, on each rank.
    double solvesPerWindow = 0;
    double factorizationsPerWindow = 0;
    double sequentialShare = 0;  ///< Of the time of sequential stepping.
  };

  explicit FieldCosts(const Figures& figures)
      : figures_(figures),
        space_(figures.space.value_or(SpatialCosts::guessed(figures.largestPart))) {}

  const SpatialCosts& space() const { return space_; }
  /// One solve in space, with its right-hand side.
  double solve() const { return space_.solve + space_.evaluation; }
  /// The fewest subdomains that repay a batch of lanes.
  int fewestLanes() const;

  Index lanes() const override { return figures_.space ? fieldLanes : 1; }
  double step() const override { return figures_.solvesPerStep * solve(); }
  double sweep(Method method, const Sweep& sweep) const override;
  double window(const Hierarchy& hierarchy) const override;
  Limits limits() const override;

 private:
  /// One solve in each of `segments` subdomains.
  double solves(Index segments) const;

  Figures figures_;
  SpatialCosts space_;
};

}  // namespace TimeSchur::Details

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "field/TimeSchur_FieldModel.hpp"
#include "model/TimeSchur_Integrator.hpp"
#include "schur/TimeSchur_LinearSystem.hpp"

namespace TimeSchur::Details {

/// The part of the time of sequential stepping that a CoarseJacobian may take in a window.
inline constexpr double coarseShare = 0.15;

/// Whether the settings leave the Jacobian in time of a nonlinear model to us.
bool takesCoarseJacobian(const Settings& settings);

/// About the Jacobian of a nonlinear model's maps on level 1. Each subdomain is cut into a few
/// pieces, and each piece is one linear step of second order, with the matrices of its middle.
///
/// Newton's method then gains about two digits a sweep, and needs no tangent sweep and no
/// factorization for each step. It is parareal with a linearized coarse propagator.
class CoarseJacobian : public LinearSystem {
 public:
  /// `model` must outlive this.
  CoarseJacobian(const FieldModel& model, const Integrator& integrator, const Window& window);

  /// For the sweep across the subdomains to fill in.
  SweptStages wantedStages() const;
  /// Factors the matrices. Pieces that fail, or whose step did, give NaN.
  void linearize(const SweptStages& stages);

  void apply(const PointValues& x, const PointValues& y, Direction direction) const override;
  void solve(const PointValues& g, const PointValues& x, Direction direction) const override;
  void applyMagnitudes(const PointValues& x, const PointValues& y) const override;

 private:
  struct Piece {
    Index middle;  // step, counted from this rank's first
    double length;
    std::optional<StepTangent> tangent = std::nullopt;
  };

  Work cross(Index subdomain, double* state, bool transposed) const;

  const FieldModel& model_;
  Level cuts_;
  std::shared_ptr<WorkLedger> ledger_;
  Index steps_;  // on this rank
  Scheme scheme_;
  std::vector<std::vector<Piece>> subdomains_;
};

}  // namespace TimeSchur::Details

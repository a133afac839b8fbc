#pragma once

// The Schur complement on level 1 of a large model.

#include <memory>

#include "matrixfree/TimeSchur_Preconditioner.hpp"
#include "matrixfree/TimeSchur_Tangents.hpp"
#include "schur/TimeSchur_AssembledSystem.hpp"

namespace TimeSchur::Details {

/// LinearSystem::applyMagnitudes() without a matrix: the norm's sizes stand for the terms.
void applyFieldMagnitudes(const Level& level, const Norm& norm, const PointValues& x,
                          const PointValues& y);

/// Matrix-free: one apply is one sweep of tangent solves, and Belos solves with it.
class SweptSystem : public LinearSystem {
 public:
  explicit SweptSystem(std::shared_ptr<const Tangents> tangents)
      : tangents_(std::move(tangents)), preconditioner_(*tangents_) {}

  void apply(const PointValues& x, const PointValues& y, Direction direction) const override;
  void solve(const PointValues& g, const PointValues& x, Direction direction) const override {
    iterate(1e-12, g, x, direction);
  }
  bool isIterative() const override { return true; }
  void estimate(const PointValues& g, const PointValues& x) const override;
  void solveWithin(double tolerance, const PointValues& g, const PointValues& x) const override {
    iterate(tolerance, g, x, Direction::Forward);
  }
  void applyMagnitudes(const PointValues& x, const PointValues& y) const override {
    applyFieldMagnitudes(tangents_->cuts(), tangents_->norm(), x, y);
  }

 protected:
  std::shared_ptr<const Tangents> tangents_;

 private:
  void iterate(double tolerance, const PointValues& g, const PointValues& x,
               Direction direction) const;

  mutable Preconditioner preconditioner_;
};

/// Assembled when first solved with, by the direct solver. Each rank in space has the whole blocks.
class DirectSystem : public SweptSystem {
 public:
  using SweptSystem::SweptSystem;

  void solve(const PointValues& g, const PointValues& x, Direction direction) const override;
  bool isIterative() const override { return false; }
  void estimate(const PointValues& g, const PointValues& x) const override {
    solve(g, x, Direction::Forward);
  }
  void solveWithin(double /*tolerance*/, const PointValues& g,
                   const PointValues& x) const override {
    estimate(g, x);
  }

 private:
  void assemble() const;

  mutable std::unique_ptr<const AssembledSystem> assembled_;
  mutable Index offset_ = 0;  // of this rank's entries in a whole state
};

/// y = x - (the map of each element of `level`, applied to x by `carry`). Collective.
void applyBidiagonal(const Level& level, const PointValues& x, const PointValues& y,
                     Direction direction, const std::function<void(double* states)>& carry);

}  // namespace TimeSchur::Details

#pragma once

#include <memory>
#include <optional>

#include "nonlinear/TimeSchur_Assessment.hpp"

namespace TimeSchur::Details {

/// An iterate and what is known about it so far.
struct Trial {
  PointValues x;
  PointValues residual;  ///< x(j) - map(j, x(j - 1))
  std::shared_ptr<const LinearSystem> jacobian;
  bool hasOwnJacobian = false;  ///< Or else that of an earlier iterate.
  PointValues update;           ///< -inv(jacobian) residual
  PointValues estimate;         ///< Of the update, by which the iterate is judged.
  std::optional<Assessment> assessment;
};

/// What NOX iterates on. All is collective.
class NonlinearProblem {
 public:
  virtual ~NonlinearProblem() = default;

  /// This rank's leading points whose values are given.
  virtual Index givenPoints() const = 0;
  /// Each does what `trial` lacks, and what it depends on.
  virtual void evaluate(Trial& trial) = 0;
  virtual void findUpdate(Trial& trial) = 0;
};

}  // namespace TimeSchur::Details

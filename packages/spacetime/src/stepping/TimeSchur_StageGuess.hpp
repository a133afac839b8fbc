// Where Newton's method starts in a stage of a large model. Only its cost depends on that.
#pragma once

#include <array>
#include <vector>

#include "sparse/TimeSchur_FieldLanes.hpp"
#include "steppers/TimeSchur_Scheme.hpp"

namespace TimeSchur::Details {

/// Extrapolates the unknowns of one stage by the cubic through those of four equal steps, or of
/// as many as have just been taken.
class StageTrend {
 public:
  /// For the step of `stepSize` from `t`.
  void guess(double t, double stepSize, Index entries, double* unknowns);
  /// The solution of that step.
  void record(const double* unknowns);
  void forget() { known_ = 0; }

 private:
  std::array<FieldArray, 4> past_;  // the latest first
  int known_ = 0;
  double next_ = 0;  // where the last step ended
  double stepSize_ = 0;
  Index entries_ = 0;
};

/// Takes the slopes of coupled stages from the polynomial through those of a step that overlaps or
/// precedes theirs.
class SlopePolynomial {
 public:
  /// `entries` are those of one stage.
  void guess(const Scheme& scheme, double t, double stepSize, Index entries, double* slopes) const;
  /// Under step doubling, the long step stays until its last half is done.
  void record(const Scheme& scheme, double t, double stepSize, Index entries, const double* slopes);
  void forget() { slopes_.clear(); }

 private:
  FieldArray slopes_;
  std::vector<double> nodes_;
  double from_ = 0;
  double length_ = 0;
};

}  // namespace TimeSchur::Details

#pragma once

#include "flow/TimeSchur_SensitivityContext.hpp"
#include "steps/TimeSchur_StepLinearization.hpp"

namespace TimeSchur::Details {

/// Error control for the tangents of a solve, whose steps follow the state alone. A step is taken
/// whole and in halves, and each entry of a tangent is measured against the largest size that it
/// has had. Collective in space.
class TangentControl {
 public:
  using Values = std::vector<double>;

  /// `linearization` has one lane. The columns are those of the parameters `p`, and then any
  /// others. The entries of a field's column share a floor.
  TangentControl(const SensitivityContext& context, StepLinearization& linearization, Values p,
                 bool isField)
      : context_(context), linearization_(linearization), p_(std::move(p)), isField_(isField) {}

  /// Notes the error of `step`, and advances the `tangents` and the `state` across it.
  void inspect(Index step, Values& state, Values& tangents, const ParameterMoves& moves);
  /// The largest error so far, in tolerances.
  double excess() const { return excessOf(errors_, sizes_); }
  /// Whether one is beyond a hundredth of its size.
  bool isGross() const { return excess() * relative() > 1e-2; }

  /// Advances them in as many parts as the tolerance asks for, and adds the times between those to
  /// `stops`. False if no parts would meet it. Throws std::runtime_error if they exceed the limit
  /// on steps.
  bool refine(Index step, Values& state, Values& tangents, const ParameterMoves& moves,
              Values& stops);

 private:
  struct Trial {
    Values state, tangents, errors;
  };

  double relative() const;
  /// No errors if a step fails.
  Trial attempt(Index step, double from, double to, const Values& state, const Values& tangents,
                const ParameterMoves& moves);
  double excessOf(const Values& errors, const Values& sizes) const;

  SensitivityContext context_;
  StepLinearization& linearization_;
  Values p_;
  bool isField_;
  Values errors_, sizes_, stateSizes_;  // the largest of each entry
};

}  // namespace TimeSchur::Details

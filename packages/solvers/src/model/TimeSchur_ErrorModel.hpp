#pragma once

#include <optional>
#include <string>
#include <vector>

#include "adaptive/TimeSchur_Burst.hpp"
#include "adaptive/TimeSchur_Method.hpp"
#include "model/TimeSchur_DenseOutput.hpp"
#include "model/TimeSchur_Work.hpp"
#include "sweeps/TimeSchur_Conditions.hpp"

namespace TimeSchur::Details {

/// What a model tells error control about its steps. All is collective in space, and only
/// advanceEmbedded() and denseOutput() pass on what the model throws.
class ErrorModel {
 public:
  virtual ~ErrorModel() = default;

  virtual std::string nameOf(Method method) const = 0;
  virtual int order(Method method) const = 0;

  /// Whether Method::NonStiff and Method::Short exist, to take turns with the stepper.
  virtual bool switchesMethod() const { return false; }
  /// With `span` left to go.
  virtual Method firstMethod(double /*t*/, const double* /*state*/, double /*span*/) const {
    return switchesMethod() ? Method::NonStiff : Method::Stepper;
  }
  /// About that of df/du, for a model that switches.
  virtual double spectralRadius(double /*t*/, const double* /*state*/) const { return 0; }

  /// Whether advanceEmbedded() takes the bursts of `method`; otherwise step doubling does. A lane
  /// that `isAlone` is the only one of its sweep.
  virtual bool hasEmbeddedEstimate(Method /*method*/, bool /*isAlone*/) const { return false; }
  virtual void advanceEmbedded(const Burst& /*burst*/) const {}
  /// The lanes that a rank advances at once, and how many times faster a step is among them.
  virtual Index lanes() const { return 1; }
  virtual double laneGain(Method /*method*/) const { return 1; }

  /// For a step of `method` from `state`; nothing if TimeModel::interpolate() serves.
  virtual std::optional<DenseOutput> denseOutput(Method /*method*/, const StepSpan& /*step*/,
                                                 const std::vector<double>& /*state*/) const {
    return std::nullopt;
  }

  /// To what the stages of a step with the relative error `tolerance` need be solved, whether it
  /// `isKept` or serves only to estimate; 0 for the "Local Tolerance".
  virtual double stageTolerance(Method method, double tolerance, bool isKept) const = 0;
  /// Those of Integrator::shares(), for a model that has floors of its own.
  virtual void noteShares(const std::vector<double>& /*shares*/) const {}
  /// For a field of these `sizes`: what the terms of each equation would do to its unknown in a
  /// step of `length`, if none cancelled. Empty if that is not known.
  virtual std::vector<double> effectOfTerms(double /*t*/, double /*length*/,
                                            const std::vector<double>& /*sizes*/,
                                            const double* /*state*/, Work& /*work*/) const {
    return {};
  }
  /// The fraction of a field's largest unknown that the errors of its solves may reach.
  virtual double solverNoise() const { return 0; }
  /// The size that the model would rather take than `stepSize`, and at most a little longer.
  virtual double stepNear(Method /*method*/, double stepSize) const { return stepSize; }

  /// A first step from `state` that damps no growing mode, with `span` left to go.
  virtual double firstStep(double t, const double* state, double span) const = 0;
  /// Those that its steps freeze; null if there are none.
  virtual const Conditions* conditions() const { return nullptr; }

  /// du/dt with those `modes`.
  virtual std::vector<double> slopeAt(double /*t*/, const double* /*state*/,
                                      const std::vector<double>& /*modes*/) const {
    return {};
  }

  /// The error in each unknown from a jump or kink in f that no stage of a pair of steps has seen;
  /// empty if there is none. `states` are those at `from`, halfway and at `to`.
  virtual std::vector<double> hiddenJump(Method method, double from, double to,
                                         const double* states, Work& work) const = 0;
  /// Takes out of the signed `error` of a step of `length` to `state` what shorter steps cannot
  /// reduce and later ones do not inherit.
  virtual void filterError(double /*t*/, double /*length*/, const double* /*state*/,
                           double* /*error*/) const {}
  /// How far the round-off in f moves each unknown in a step of `length` through `state`; empty if
  /// that is not known.
  virtual std::vector<double> roundOff(double t, double length, const double* state,
                                       Work& work) const = 0;
  /// Whether the `unknowns` have no slope once they are set to 0 in `state`, and their block of
  /// df/du has a growing mode: then they grow by themselves, and not from a source. `negligible`
  /// has the largest slope that counts as none for each.
  virtual bool isUnstableAtZero(double /*t*/, const double* /*state*/,
                                const std::vector<int>& /*unknowns*/,
                                const std::vector<double>& /*negligible*/) const {
    return false;
  }
};

}  // namespace TimeSchur::Details

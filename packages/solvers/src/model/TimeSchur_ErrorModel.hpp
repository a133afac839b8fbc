#pragma once

#include <optional>
#include <string>
#include <vector>

#include "adaptive/TimeSchur_Burst.hpp"
#include "model/TimeSchur_DenseOutput.hpp"
#include "model/TimeSchur_Method.hpp"
#include "model/TimeSchur_Work.hpp"

namespace TimeSchur::Details {

/// What a model tells error control about its steps. All is collective in space, and only
/// advanceEmbedded() and denseOutput() pass on what the model throws.
class ErrorModel {
 public:
  virtual ~ErrorModel() = default;

  virtual std::string nameOf(Method method) const = 0;
  virtual int order(Method method) const = 0;

  /// Whether Method::NonStiff exists, to take turns with the stepper.
  virtual bool switchesMethod() const { return false; }
  /// About that of df/du, for a model that switches.
  virtual double spectralRadius(double /*t*/, const double* /*state*/) const { return 0; }

  /// Whether advanceEmbedded() takes the bursts of `method`; otherwise step doubling does. A lane
  /// that `isAlone` is the only one of its sweep.
  virtual bool hasEmbeddedEstimate(Method /*method*/, bool /*isAlone*/) const { return false; }
  virtual void advanceEmbedded(Method /*method*/, const Burst& /*burst*/) const {}
  /// The lanes that a rank advances at once, and how many times faster a step is among them.
  virtual Index lanes() const { return 1; }
  virtual double laneGain(Method /*method*/) const { return 1; }

  /// For a step of `method` from `state`; nothing if TimeModel::interpolate() serves.
  virtual std::optional<DenseOutput> denseOutput(Method /*method*/, double /*from*/, double /*to*/,
                                                 const std::vector<double>& /*state*/) const {
    return std::nullopt;
  }

  /// To what the stages of a step with the relative error `tolerance` need be solved, if the step
  /// serves only to estimate; 0 for the "Local Tolerance".
  virtual double stageTolerance(double tolerance) const = 0;
  /// A first step from `state` that damps no growing mode, with `span` left to go.
  virtual double firstStep(double t, const double* state, double span) const = 0;
  /// The error in each unknown from a jump or kink in f that no stage of a pair of steps has seen;
  /// empty if there is none. `states` are those at `from`, halfway and at `to`.
  virtual std::vector<double> hiddenJump(double from, double to, const double* states,
                                         Work& work) const = 0;
};

}  // namespace TimeSchur::Details

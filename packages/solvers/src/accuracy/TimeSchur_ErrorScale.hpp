#pragma once

#include <vector>

#include "model/TimeSchur_AdaptiveSegment.hpp"
#include "model/TimeSchur_Integrator.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// The tolerances of each component.
///
/// What has decayed may grow again, so the automatic absolute tolerance is next to nothing. It is
///   relative least,   least = floor share largest,
/// only while a component that started at zero has stayed below least, for the floor of the model's
/// norm, the component's share and the largest size that any component has had. No step across a
/// kink at zero has a small relative error, so the shortest steps have
///   relative (size / 1000 + least),
/// for the size that the component itself has had.
class ErrorScale {
 public:
  /// Starts from the sizes of the accepted solution. All but the accessors is collective in space.
  ErrorScale(const ErrorTolerances& tolerances, const Integrator& integrator);

  StepTolerances tolerances() const { return {given_.relative, absolute_.data(), given_.integral}; }
  StepTolerances ofShortestSteps() const {
    return {given_.relative, absolute_.data() + sizes_.size()};
  }
  /// A further absolute tolerance for each component of `state`; zero unless they form a field.
  std::vector<double> floorsAt(const double* state) const;
  const std::vector<double>& sizes() const { return sizes_; }
  /// Raises the sizes to the magnitudes of `values`.
  void note(const double* values);

  /// Segments::isClose(), with these tolerances.
  bool areClose(const AdaptiveSegment& segment, const double* other, Index joints) const;

 private:
  ErrorTolerances given_;
  const Integrator& integrator_;
  std::vector<double> sizes_;
  Array absolute_;
};

}  // namespace TimeSchur::Details

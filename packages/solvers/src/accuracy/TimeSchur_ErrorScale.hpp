#pragma once

#include <vector>

#include "model/TimeSchur_Integrator.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// The tolerances of each component. The automatic absolute one is
///   relative (size / 1000 + floor largest),
/// for the size that the component has had, the largest of all those, and the floor of the model's
/// norm.
class ErrorScale {
 public:
  /// Starts from the sizes of the accepted solution. Collective in space, as is note().
  ErrorScale(const ErrorTolerances& tolerances, const Integrator& integrator);

  StepTolerances tolerances() const { return {given_.relative, absolute_.data()}; }
  const std::vector<double>& sizes() const { return sizes_; }
  /// Raises the sizes to the magnitudes of `values`.
  void note(const double* values);

  /// Whether two states differ by so small a part of a step's tolerance that one may continue the
  /// other. Collective in space.
  bool areClose(const double* a, const double* b) const;

 private:
  ErrorTolerances given_;
  const Integrator& integrator_;
  std::vector<double> sizes_;
  Array absolute_;
};

}  // namespace TimeSchur::Details

#pragma once

#include "TimeSchur_StepFunction.hpp"

namespace TimeSchur::Details {

/// A StepFunction on plain arrays of a rank's entries. What the user left empty is empty.
struct ArraySteps {
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space;
  std::function<void(double t0, double t1, double* x)> step;
  std::function<void(double t0, double t1, const double* x0, double* v)> tangent;
  std::function<void(double t0, double t1, double* x)> coarseStep;
};

ArraySteps onArrays(const StepFunction<Tpetra::Vector<double>>& function);
ArraySteps onArrays(const StepFunction<Thyra::VectorBase<double>>& function);

}  // namespace TimeSchur::Details

#pragma once

namespace TimeSchur::Details {

/// Which of a model's integrators takes a sweep.
enum class Method {
  Stepper,    ///< The one whose answer is wanted.
  NonStiff,   ///< Under error control, the explicit pair that takes turns with it, if there is one.
  Predictor,  ///< A cheap one-step method that is stable at any step size.
};

}  // namespace TimeSchur::Details

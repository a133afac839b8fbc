#pragma once

namespace TimeSchur::Details {

/// Which of a model's integrators takes a sweep.
enum class Method {
  Stepper,    ///< The one whose answer is wanted.
  NonStiff,   ///< Under error control, the explicit pair that takes turns with it, if there is one.
  Short,      ///< One of lower order, for switches that come sooner than that pair's steps end.
  Predictor,  ///< A cheap one-step method that is stable at any step size.
};

inline constexpr int methodCount = 4;

/// Those whose steps error control keeps.
inline constexpr Method controlledMethods[] = {Method::NonStiff, Method::Short, Method::Stepper};

/// The ends of one step.
struct StepSpan {
  double from;
  double to;
  bool isOneSided;  ///< As in Sweep.
};

}  // namespace TimeSchur::Details

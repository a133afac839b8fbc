#pragma once

#include <string>
#include <utility>

#include "adaptive/TimeSchur_Method.hpp"
#include "function/TimeSchur_ArraySteps.hpp"
#include "model/TimeSchur_Work.hpp"

namespace TimeSchur::Details {

/// A step to linearize about. It does not own its states.
struct BaseStep {
  Method method;
  double from;
  double to;
  const double* start;
  const double* end;  ///< Read only by finite differences.
};

/// Makes and counts every call of the user's functions. All is collective in space and does not
/// throw: what fails on one rank gives NaN on all. The functions never see a state with NaN.
class UserSteps {
 public:
  struct Outcome {
    bool succeeded = false;
    std::string thrown;  ///< On any rank in space.
  };

  UserSteps(ArraySteps functions, Communicator comm, int size, bool isAffine)
      : functions_(std::move(functions)),
        comm_(std::move(comm)),
        size_(size),
        isAffine_(isAffine) {}

  int size() const { return size_; }
  bool hasCoarseStep() const { return functions_.coarseStep != nullptr; }
  /// Whether the tangent of `method` is by finite differences.
  bool takesDifferences(Method method) const { return !functions_.tangent || isCoarseStep(method); }

  /// Steps x in place. Method::Predictor is the coarse step, or else the step.
  Outcome take(Method method, double from, double to, double* x, Work& work) const;
  /// Makes `step.end` in `end`, if its tangent will need it.
  BaseStep linearize(Method method, double from, double to, const double* start, double* end,
                     Work& work) const;
  /// v = J v, for the derivative J of `base`. `scale` stands for the size of a base that is zero.
  void applyTangent(const BaseStep& base, double scale, double* v, Work& work) const;

  /// The largest entry of x, or of x - y, on any rank in space; infinite for NaN.
  double largest(const double* x, const double* y = nullptr) const;

 private:
  bool isCoarseStep(Method method) const { return method == Method::Predictor && hasCoarseStep(); }
  Outcome call(const std::function<void()>& function, double* result, Work& work) const;

  ArraySteps functions_;
  Communicator comm_;
  int size_;
  bool isAffine_;
};

}  // namespace TimeSchur::Details

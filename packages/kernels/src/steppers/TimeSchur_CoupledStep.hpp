#pragma once

#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_StageSolver.hpp"

namespace TimeSchur::Details {

/// Stands in where the lanes are taken by subdomains, or there are none.
struct NoPackedStages {
  template <class... Arguments>
  TIMESCHUR_INLINE explicit NoPackedStages(const Arguments&... /*arguments*/) {}
  template <class... Arguments>
  TIMESCHUR_INLINE bool solve(const Arguments&... /*arguments*/) {
    return false;
  }
};

/// One fully implicit Runge-Kutta or DG step, with its tangent.
/// `Simplified` is tried first where the options ask for it.
template <class Model, class V, class Simplified = NoPackedStages>
class CoupledStep {
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;

 public:
  using Value = V;
  static constexpr int fixedWidth = fixedSize;
  using Memory = StepMemory<Value, dynamic>;

  TIMESCHUR_INLINE CoupledStep(const Model& model, const Scheme& scheme, Tangent tangent,
                               const StageOptions& options, Arena& arena)
      : scheme_(scheme),
        tangent_(tangent),
        solver_(model, scheme.stages, options, arena),
        simplified_(model, scheme, options, arena),
        simplifies_(options.modes != nullptr && tangent == Tangent::None),
        m_(ModelTraits<Model>::size(model)),
        s_(scheme.stages),
        values_(arena, s_ * m_) {}

  /// Advances u and, if asked for, the columns of its tangent. Returns false if a lane failed.
  TIMESCHUR_INLINE bool take(const Clock<Value>& clock, Memory& memory, Value* u, Value* tangent) {
    for (int j = 0; j < s_; ++j) {
      for (int k = 0; k < m_; ++k) values_[j * m_ + k] = u[k] + memory.increments[j * m_ + k];
    }
    const Equations equations{scheme_, clock};
    solver_.beginStep(clock, u);
    const bool succeeded =
        (simplifies_ && simplified_.solve(clock, u, memory.warm, values_.data())) ||
        solver_.solve(equations, u, u, memory.warm, values_.data());
    solver_.report(memory);
    for (int j = 0; j < s_; ++j) {
      for (int k = 0; k < m_; ++k) memory.increments[j * m_ + k] = values_[j * m_ + k] - u[k];
    }
    endStep(u);

    if (tangent_ == Tangent::None) return succeeded;
    solver_.prepareTangent(tangent_, equations, values_.data());
    for (int column = 0; column < m_; ++column) {
      solver_.applyTangent(tangent + column * m_, values_.data());
      endStep(tangent + column * m_);
    }
    return succeeded;
  }

 private:
  struct Equations {
    const Scheme& scheme;
    const Clock<Value>& clock;

    TIMESCHUR_INLINE Value time(int j) const { return clock.at(scheme.c[j]); }
    TIMESCHUR_INLINE Value coefficient(int i, int j) const {
      return scheme.a[i][j] * clock.stepSize;
    }
  };

  /// From the step's start x and the stage values to its end; the same for a tangent.
  TIMESCHUR_INLINE void endStep(Value* x) {
    for (int k = 0; k < m_; ++k) {
      if (scheme_.endsOnLastStage) {
        x[k] = values_[(s_ - 1) * m_ + k];
        continue;
      }
      Value change = 0.0;
      for (int j = 0; j < s_; ++j) change += scheme_.weights[s_][j] * (values_[j * m_ + k] - x[k]);
      x[k] += change;
    }
  }

  const Scheme& scheme_;
  Tangent tangent_;
  StageSolver<Model, Value, dynamic> solver_;
  Simplified simplified_;
  bool simplifies_;
  Extent<fixedSize> m_;
  int s_;
  Buffer<Value, dynamic> values_;
};

}  // namespace TimeSchur::Details

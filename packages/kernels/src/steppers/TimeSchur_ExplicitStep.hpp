#pragma once

#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_Evaluator.hpp"
#include "steppers/TimeSchur_StageOptions.hpp"
#include "steppers/TimeSchur_StepMemory.hpp"

namespace TimeSchur::Details {

/// One explicit Runge-Kutta step with no tangent and no mass matrix. DiagonalStep can take it too,
/// but its solver leaves no registers for the state.
template <class Model, class V>
class ExplicitStep {
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;

 public:
  using Value = V;
  static constexpr int fixedWidth = fixedSize;
  using Memory = StepMemory<Value, dynamic>;

  TIMESCHUR_INLINE ExplicitStep(const Model& model, const Scheme& scheme, Tangent /*tangent*/,
                                const StageOptions& options, Arena& arena)
      : scheme_(scheme),
        freezes_(options.freezesConditions),
        evaluator_(model, arena),
        m_(ModelTraits<Model>::size(model)),
        z_(arena, m_),
        slope_(arena, m_) {}

  /// Returns false if a lane is not finite.
  TIMESCHUR_INLINE bool take(const Clock<Value>& clock, Memory& memory, Value* u,
                             Value* /*tangent*/) {
    if (freezes_) evaluator_.freeze(clock.at(0), u);
    Value* const increments = memory.increments.data();
    forComponents([&](int k) { z_[k] = u[k]; });
    TIMESCHUR_KEEP_LOOP
    for (int i = 0; i < scheme_.stages; ++i) {
      evaluator_.rightHandSide(clock.at(scheme_.c[i]), z_.data(), slope_.data());
      const double* const weights = scheme_.weights[i + 1];
      forComponents([&](int k) { z_[k] = u[k]; });
      for (int j = 0; j < i; ++j) {
        if (weights[j] != 0)
          forComponents([&](int k) { z_[k] += weights[j] * increments[j * m_ + k]; });
      }
      forComponents([&](int k) {
        const Value increment = clock.stepSize * slope_[k];
        increments[i * m_ + k] = increment;
        z_[k] += weights[i] * increment;
      });
    }
    forComponents([&](int k) { u[k] = z_[k]; });
    return allLanes(allFinite(z_.data(), m_));
  }

 private:
  template <class Body>
  TIMESCHUR_INLINE void forComponents(const Body& body) const {
    loop<fixedSize>(0, m_, body);
  }

  const Scheme& scheme_;
  bool freezes_;
  Evaluator<Model, Value> evaluator_;
  Extent<fixedSize> m_;
  Buffer<Value, fixedSize> z_;
  Buffer<Value, fixedSize> slope_;
};

}  // namespace TimeSchur::Details

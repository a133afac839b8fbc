#pragma once

#include "adaptive/TimeSchur_LaneBurst.hpp"

namespace TimeSchur::Details {

/// An explicit Runge-Kutta step with an embedded estimate, for LaneBurst. The slope at its end is
/// the first of the next step.
template <class Model, class V>
class ExplicitPair {
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;

 public:
  using Value = V;

  TIMESCHUR_INLINE ExplicitPair(const Model& model, const Scheme& scheme, const Burst& burst,
                                Arena& arena)
      : scheme_(scheme),
        tolerances_(burst.tolerances),
        inverseMass_(burst.stageOptions.inverseMass),
        evaluator_(model, arena),
        m_(ModelTraits<Model>::size(model)),
        slopes_(arena, stride * m_),
        product_(arena, m_),
        stepArena_(arena) {
    const Step reserving(arena, m_);
  }

  TIMESCHUR_INLINE Evaluator<Model, Value>& evaluator() { return evaluator_; }
  TIMESCHUR_INLINE Value startSlope(int k) { return slope(0, k); }
  TIMESCHUR_INLINE Value endSlope(int k) { return slope(scheme_.stages, k); }

  TIMESCHUR_INLINE MaskOf<Value> start(const Value& t, const Value* u, bool /*continues*/) {
    Arena arena = stepArena_;
    Step step(arena, m_);
    evaluate(t, u, step.slope.data());
    for (int k = 0; k < m_; ++k) slope(0, k) = step.slope[k];
    return allFinite(step.slope.data(), m_);
  }

  TIMESCHUR_INLINE Estimate<Value> attempt(const Clock<Value>& clock, const Value* u,
                                           const MaskOf<Value>& /*active*/, Value* result) {
    const int s = scheme_.stages;
    const Value h = clock.stepSize;
    Arena arena = stepArena_;
    Step step(arena, m_);
    forComponents([&](int k) { step.slope[k] = slope(0, k), step.state[k] = u[k]; });
    TIMESCHUR_KEEP_LOOP
    for (int i = 1; i <= s; ++i) {
      // The latest slope comes last and from registers, as all else can be summed while f runs.
      combine(scheme_.weights[i], i - 1, step.sum);
      const Value weight = scheme_.weights[i][i - 1] * h;
      forComponents([&](int k) {
        if (i == s) result[k] = step.state[k];
        step.state[k] = multiplyAdd(weight, step.slope[k], multiplyAdd(h, step.sum[k], u[k]));
      });
      evaluate(clock.at(i == s ? 1 : scheme_.c[i]), step.state.data(), step.slope.data());
      forComponents([&](int k) { slope(i, k) = step.slope[k]; });
    }
    Estimate<Value> found = estimate(magnitude(h), u, result, step);
    forComponents([&](int k) { result[k] = step.state[k]; });
    return found;
  }

  TIMESCHUR_INLINE void accept(const MaskOf<Value>& accepted) {
    for (int k = 0; k < m_; ++k)
      slope(0, k) = blend(accepted, slope(scheme_.stages, k), slope(0, k));
  }

 private:
  using Vector = Buffer<Value, fixedSize>;
  static constexpr int stride = Scheme::maxStages + 1;

  /// What lives for one step, and so can stay in registers.
  struct Step {
    TIMESCHUR_INLINE Step(Arena& arena, int size)
        : state(arena, size), slope(arena, size), sum(arena, size) {}
    Vector state, slope, sum;
  };

  // By components: side by side, the compiler would put them in one vector, and each would wait for
  // the slowest.
  TIMESCHUR_INLINE Value& slope(int stage, int k) { return slopes_[k * stride + stage]; }

  template <class Body>
  TIMESCHUR_INLINE void forComponents(const Body& body) const {
    loop<fixedSize>(0, m_, body);
  }

  TIMESCHUR_INLINE void evaluate(const Value& t, const Value* u, Value* result) {
    evaluator_.rightHandSide(t, u, result);
    if (ModelTraits<Model>::hasMass && inverseMass_ != nullptr) applyInverseMass(result);
  }

  TIMESCHUR_INLINE void applyInverseMass(Value* result) {
    for (int k = 0; k < m_; ++k) product_[k] = result[k];
    for (int k = 0; k < m_; ++k) {
      result[k] = 0.0;
      for (int l = 0; l < m_; ++l) result[k] += inverseMass_[k * m_ + l] * product_[l];
    }
  }

  /// result = sum over j < count of weights[j] slope(j)
  TIMESCHUR_INLINE void combine(const double* weights, int count, Vector& result) {
    if constexpr (fixedSize == dynamic) {
      for (int k = 0; k < m_; ++k) {
        Value sum = 0.0;
        for (int j = 0; j < count; ++j) sum += weights[j] * slope(j, k);
        result[k] = sum;
      }
    } else {
      forComponents([&](int k) { result[k] = 0.0; });
      for (int j = 0; j < count; ++j)
        forComponents([&](int k) { result[k] += weights[j] * slope(j, k); });
    }
  }

  // With a second estimate r of lower order, the error is e^2 / sqrt(e^2 + r^2 / 100), as in Hairer
  // and Wanner's DOP853. The last stage and the end are at one time, so the ratio of the
  // differences of their slopes and their states is about the spectral radius.
  TIMESCHUR_INLINE Estimate<Value> estimate(const Value& h, const Value* u, const Value* lastStage,
                                            Step& step) {
    const int s = scheme_.stages;
    combine(scheme_.estimate, s + 1, step.sum);
    Vector& roughSum = step.slope;
    combine(scheme_.roughEstimate, scheme_.hasRoughEstimate ? s + 1 : 0, roughSum);
    Value error = 0.0, rough = 0.0, notFinite = 0.0, slopes = 0.0, states = +smallestNormal;
    forComponents([&](int k) {
      const Value weight = 1.0 / tolerances_.ofError(k, u[k], step.state[k]);
      error = larger(error, magnitude(step.sum[k]) * weight);
      rough = larger(rough, magnitude(roughSum[k]) * weight);
      notFinite += 0.0 * (step.sum[k] + step.state[k]);
      slopes = larger(slopes, magnitude(slope(s, k) - slope(s - 1, k)) * weight);
      states = larger(states, magnitude(step.state[k] - lastStage[k]) * weight);
    });
    if (scheme_.hasRoughEstimate) {
      const Value ratio = 0.1 * rough / (error + +smallestNormal);
      error /= smaller(sqrt(1.0 + ratio * ratio), Value(+mostDiscount));
    }
    return {h * error + notFinite, smaller(h * slopes / states, Value(+mostStiffness))};
  }

  // The combined error is at least e / mostDiscount: across a small jump in f, e itself is the
  // error.
  static constexpr double mostDiscount = 100;
  // No accepted step is far outside the region of stability; larger ratios are round-off.
  static constexpr double mostStiffness = 8;

  const Scheme& scheme_;
  StepTolerances tolerances_;
  const double* inverseMass_;
  Evaluator<Model, Value> evaluator_;
  Extent<fixedSize> m_;
  Buffer<Value, stride * fixedSize> slopes_;
  Vector product_;
  Arena stepArena_;
};

}  // namespace TimeSchur::Details

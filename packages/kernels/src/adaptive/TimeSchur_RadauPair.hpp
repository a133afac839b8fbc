#pragma once

#include "adaptive/TimeSchur_LaneBurst.hpp"
#include "adaptive/TimeSchur_RadauStages.hpp"
#include "simd/TimeSchur_SpectralRadius.hpp"

namespace TimeSchur::Details {

/// A step of Radau IIA with s stages and an embedded estimate, for LaneBurst.
///
/// The collocation polynomial p has the slope of f at the stages, but not at the step's start.
/// Hairer and Wanner's estimate is that miss, filtered so that it stays bounded for stiff
/// components:
///   e = F gamma h (f(t, u) - p'(t)),   F = inv(I - gamma h J).
/// It is of order s, as is the error of stiff components, (I - F)^(s - 1) e. That of the others is
/// of order 2 s - 1, so e counts for them only in part.
template <class Model, class V>
class RadauPair {
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;
  static constexpr int mostStages = RadauStages<Model, V>::mostStages;

 public:
  using Value = V;

  TIMESCHUR_INLINE RadauPair(const Model& model, const Scheme& scheme, const Burst& burst,
                             Arena& arena)
      : scheme_(scheme),
        tolerances_(burst.tolerances),
        stages_(model, scheme, burst, arena),
        m_(ModelTraits<Model>::size(model)),
        s_(scheme.stages),
        // A step with e = tolerance^((s + 1) / 2 s) / 10 has about the error asked for.
        leastShare_(smaller(10 * ::pow(tolerances_.relative, (s_ - 1.0) / (2 * s_)), 1.0)),
        f_(arena, m_),
        endF_(arena, m_),
        miss_(arena, m_),
        stiff_(arena, m_),
        work_(arena, m_),
        jacobian_(arena, m_ * m_),
        endJacobian_(arena, m_ * m_),
        z_(arena, s_ * m_),
        lastZ_(arena, s_ * m_) {
    for (int j = 0; j < s_; ++j) {
      lagrangeScale_[j] = 1 / scheme.c[j];
      for (int i = 0; i < s_; ++i) lagrangeScale_[j] /= i == j ? 1 : scheme.c[j] - scheme.c[i];
      slopeAtStart_[j] = lagrangeScale_[j];
      for (int i = 0; i < s_; ++i) slopeAtStart_[j] *= i == j ? 1 : -scheme.c[i];
    }
  }

  TIMESCHUR_INLINE Evaluator<Model, Value>& evaluator() { return stages_.evaluator(); }
  TIMESCHUR_INLINE Value startSlope(int k) { return f_[k]; }
  TIMESCHUR_INLINE Value endSlope(int k) { return endF_[k]; }

  TIMESCHUR_INLINE MaskOf<Value> start(const Value& t, const Value* u, bool continues) {
    stages_.evaluator().linearize(t, u, f_.data(), jacobian_.data());
    if (!continues) {
      for (int i = 0; i < s_ * m_; ++i) lastZ_[i] = 0.0;
      lastStep_ = +largestDouble;
    }
    return allFinite(f_.data(), m_);
  }

  TIMESCHUR_INLINE Estimate<Value> attempt(const Clock<Value>& clock, const Value* u,
                                           const MaskOf<Value>& active, Value* result) {
    step_ = clock.stepSize;
    extrapolate();
    const MaskOf<Value> converged = stages_.solve(clock, u, jacobian_.data(), active, z_.data());
    for (int k = 0; k < m_; ++k) result[k] = u[k] + z_[(s_ - 1) * m_ + k];
    stages_.evaluator().linearize(clock.at(1), result, endF_.data(), endJacobian_.data());
    const MaskOf<Value> isSound = converged && isJacobianValid() && allFinite(endF_.data(), m_);
    return {blend(isSound, error(u, result), Value(+notANumber)),
            magnitude(step_) *
                spectralRadius<Value>(m_, [&](int i, int j) { return jacobian_[i * m_ + j]; })};
  }

  TIMESCHUR_INLINE void accept(const MaskOf<Value>& accepted) {
    for (int k = 0; k < m_; ++k) f_[k] = blend(accepted, endF_[k], f_[k]);
    for (int i = 0; i < m_ * m_; ++i) jacobian_[i] = blend(accepted, endJacobian_[i], jacobian_[i]);
    for (int i = 0; i < s_ * m_; ++i) lastZ_[i] = blend(accepted, z_[i], lastZ_[i]);
    lastStep_ = blend(accepted, step_, lastStep_);
  }

 private:
  /// Guesses the stages from the last step's polynomial, unless that step was cut far short.
  TIMESCHUR_INLINE void extrapolate() {
    const Value ratio = blend(step_ / lastStep_ < Value(16.0), step_ / lastStep_, Value(0.0));
    TIMESCHUR_KEEP_LOOP
    for (int i = 0; i < s_; ++i) {
      const Value x = 1.0 + scheme_.c[i] * ratio;
      for (int k = 0; k < m_; ++k) z_[i * m_ + k] = -lastZ_[(s_ - 1) * m_ + k];
      TIMESCHUR_KEEP_LOOP
      for (int j = 0; j < s_; ++j) {
        Value basis = lagrangeScale_[j] * x;
        TIMESCHUR_KEEP_LOOP
        for (int l = 0; l < s_; ++l) {
          if (l != j) basis *= x - scheme_.c[l];
        }
        for (int k = 0; k < m_; ++k) z_[i * m_ + k] += basis * lastZ_[j * m_ + k];
      }
    }
  }

  /// Whether |h J(k, k)| at the start <= 30 (1 + |h J(k, k)| at the end). A far larger Jacobian
  /// makes the updates and the estimate small without solving anything.
  TIMESCHUR_INLINE MaskOf<Value> isJacobianValid() {
    constexpr double mostExcess = 30;
    const auto isValid = [&](int k) {
      return magnitude(step_ * jacobian_[k * m_ + k]) <=
             mostExcess * (1.0 + magnitude(step_ * endJacobian_[k * m_ + k]));
    };
    MaskOf<Value> all = isValid(0);
    for (int k = 1; k < m_; ++k) all = all && isValid(k);
    return all;
  }

  TIMESCHUR_INLINE Value error(const Value* u, const Value* result) {
    for (int k = 0; k < m_; ++k) {
      Value miss = step_ * f_[k];
      TIMESCHUR_KEEP_LOOP
      for (int j = 0; j < s_; ++j) miss -= slopeAtStart_[j] * z_[j * m_ + k];
      work_[k] = stages_.realEigenvalue() * miss;
    }
    TIMESCHUR_KEEP_LOOP
    for (int pass = 0; pass < s_; ++pass) {
      stages_.filter(work_.data());
      for (int k = 0; k < m_; ++k) {
        if (pass == 0) miss_[k] = work_[k];
        work_[k] = stiff_[k] = pass == 0 ? work_[k] : stiff_[k] - work_[k];
      }
    }
    Value all = 0.0, stiff = 0.0, move = +smallestNormal, notFinite = 0.0;
    for (int k = 0; k < m_; ++k) {
      const Value weight = 1.0 / tolerances_.ofError(k, u[k], result[k]);
      all = larger(all, magnitude(miss_[k]) * weight);
      stiff = larger(stiff, magnitude(stiff_[k]) * weight);
      move = larger(move, magnitude(result[k] - u[k]) * weight);
      notFinite += 0.0 * stiff_[k];
    }
    // error = max(stiff, e clamp(sqrt(e / move), leastShare, 1)). Across a jump in f, e is as large
    // as the move, and so counts in full.
    return larger(stiff, all * smaller(larger(sqrt(all / move), Value(leastShare_)), Value(1.0))) +
           notFinite;
  }

  const Scheme& scheme_;
  StepTolerances tolerances_;
  RadauStages<Model, Value> stages_;
  Extent<fixedSize> m_;
  int s_;
  double leastShare_;
  double lagrangeScale_[mostStages] =
      {};  // of the polynomials that are 0 at the start and at all stages but one
  double slopeAtStart_[mostStages] = {};
  Value step_ = 0.0;
  Value lastStep_ = 0.0;
  Buffer<Value, fixedSize> f_;
  Buffer<Value, fixedSize> endF_;
  Buffer<Value, fixedSize> miss_;
  Buffer<Value, fixedSize> stiff_;
  Buffer<Value, fixedSize> work_;
  Buffer<Value, fixedSize * fixedSize> jacobian_;
  Buffer<Value, fixedSize * fixedSize> endJacobian_;
  Buffer<Value, mostStages * fixedSize> z_;
  Buffer<Value, mostStages * fixedSize> lastZ_;
};

}  // namespace TimeSchur::Details

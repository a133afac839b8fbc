#pragma once

#include "adaptive/TimeSchur_Burst.hpp"
#include "simd/TimeSchur_SmallLU.hpp"
#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_Evaluator.hpp"
#include "steppers/TimeSchur_Scheme.hpp"
#include "steppers/TimeSchur_SimplifiedNewton.hpp"

namespace TimeSchur::Details {

/// The stages Z(i) = U(i) - u of Radau IIA with 3 or 5 stages by iterateSimplified(), a subdomain
/// in every lane, for u' = f. With one Jacobian J its matrix splits into I - h lambda J for
/// the tableau's one real eigenvalue and for each complex pair.
template <class Model, class Value>
class RadauStages {
  using Mask = MaskOf<Value>;
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;
  using PairLU = SmallLU<Value, fixedSize <= 2 ? 2 * fixedSize : dynamic>;
  static constexpr int mostIterations = 10;
  static constexpr double accuracy = 0.02;  // as a fraction of the tolerance

 public:
  static constexpr int mostStages = 5;

  TIMESCHUR_INLINE RadauStages(const Model& model, const Scheme& scheme, const Burst& burst,
                               Arena& arena)
      : scheme_(scheme),
        modes_(*burst.stageOptions.modes),
        tolerances_(burst.tolerances),
        evaluator_(model, arena),
        m_(ModelTraits<Model>::size(model)),
        s_(scheme.stages),
        point_(arena, m_),
        firstResiduals_(arena, m_),
        lastResiduals_(arena, m_),
        mode_(arena, 2 * m_),
        slopes_(arena, s_ * m_),
        residuals_(arena, s_ * m_),
        real_(arena, m_),
        pairs_{{arena, 2 * m_}, {arena, s_ > 3 ? 2 * m_ : 0}} {}

  TIMESCHUR_INLINE Evaluator<Model, Value>& evaluator() { return evaluator_; }
  TIMESCHUR_INLINE double realEigenvalue() const { return modes_.eigenvalues.real[realMode_]; }
  /// x = inv(I - h realEigenvalue() J) x, after solve().
  TIMESCHUR_INLINE void filter(Value* x) { real_.solve(x); }

  /// Improves the guess `z`. Returns the lanes in which it has converged.
  TIMESCHUR_INLINE Mask solve(const Clock<Value>& clock, const Value* u, const Value* jacobian,
                              const Mask& active, Value* z) {
    while (modes_.eigenvalues.imaginary[realMode_] != 0) ++realMode_;
    factor(clock.stepSize, jacobian);
    perturbGuess(u, z);
    const Mask converged =
        iterateSimplified<Value>(active, mostIterations, 1e-3,
                                 [&](int iteration, const Mask& working, const Value& /*rate*/) {
                                   findResiduals(clock, u, z, working, iteration == 0);
                                   return update(u, z, working) * (1 / accuracy);
                                 });
    return converged && !hasStagnated(u, z);
  }

 private:
  TIMESCHUR_INLINE int pairMode(int pair) const { return pair < realMode_ ? pair : pair + 1; }

  /// Z(i, k) += 256 eps (-1)^k (k + 1) u(k). hasStagnated() needs the residual to fall, which that
  /// of a guess exact to round-off cannot. The factors differ so that differences of components
  /// change too.
  TIMESCHUR_INLINE void perturbGuess(const Value* u, Value* z) const {
    for (int k = 0; k < m_; ++k) {
      const Value offset = 256 * machineEpsilon * (k % 2 == 0 ? k + 1 : -k - 1) * u[k];
      TIMESCHUR_KEEP_LOOP
      for (int i = 0; i < s_; ++i) z[i * m_ + k] += offset;
    }
  }

  // A complex system (A + i B) (x + i y) = r is solved as [A, -B; B, A] [x; y].
  TIMESCHUR_INLINE void factor(const Value& h, const Value* jacobian) {
    for (int k = 0; k < m_; ++k) {
      for (int l = 0; l < m_; ++l)
        real_(k, l) = (k == l ? 1.0 : 0.0) - realEigenvalue() * h * jacobian[k * m_ + l];
    }
    real_.factor();
    const int pairs = s_ / 2;
    TIMESCHUR_KEEP_LOOP
    for (int pair = 0; pair < pairs; ++pair) {
      PairLU& matrix = pairs_[pair];
      const Value a = modes_.eigenvalues.real[pairMode(pair)] * h;
      const Value b = modes_.eigenvalues.imaginary[pairMode(pair)] * h;
      for (int k = 0; k < m_; ++k) {
        for (int l = 0; l < m_; ++l) {
          matrix(k, l) = matrix(m_ + k, m_ + l) = (k == l ? 1.0 : 0.0) - a * jacobian[k * m_ + l];
          matrix(k, m_ + l) = b * jacobian[k * m_ + l];
          matrix(m_ + k, l) = -matrix(k, m_ + l);
        }
      }
      matrix.factor();
    }
  }

  /// Z(i) - h sum_j a(i, j) f(u + Z(j))
  TIMESCHUR_INLINE void findResiduals(const Clock<Value>& clock, const Value* u, const Value* z,
                                      const Mask& working, bool isFirst) {
    const Value h = clock.stepSize;
    TIMESCHUR_KEEP_LOOP
    for (int j = 0; j < s_; ++j) {
      for (int k = 0; k < m_; ++k) point_[k] = u[k] + z[j * m_ + k];
      evaluator_.rightHandSide(clock.at(scheme_.c[j]), point_.data(), slopes_.data() + j * m_);
    }
    for (int k = 0; k < m_; ++k) {
      Value largest = 0.0;
      TIMESCHUR_KEEP_LOOP
      for (int i = 0; i < s_; ++i) {
        Value sum = 0.0;
        TIMESCHUR_KEEP_LOOP
        for (int j = 0; j < s_; ++j) sum += scheme_.a[i][j] * slopes_[j * m_ + k];
        residuals_[i * m_ + k] = z[i * m_ + k] - h * sum;
        largest = larger(largest, magnitude(residuals_[i * m_ + k]));
      }
      lastResiduals_[k] = blend(working, largest, lastResiduals_[k]);
      if (isFirst) firstResiduals_[k] = largest;
    }
  }

  /// Returns the largest change as a fraction of the tolerance; NaN if one is not finite.
  TIMESCHUR_INLINE Value update(const Value* u, Value* z, const Mask& working) {
    Value* const changes = slopes_.data();
    for (int i = 0; i < s_ * m_; ++i) changes[i] = 0.0;
    TIMESCHUR_KEEP_LOOP
    for (int p = 0; p < modes_.count; ++p) {
      for (int k = 0; k < 2 * m_; ++k) mode_[k] = 0.0;
      TIMESCHUR_KEEP_LOOP
      for (int j = 0; j < s_; ++j) {
        for (int k = 0; k < m_; ++k) {
          mode_[k] += modes_.toModes[j].real[p] * residuals_[j * m_ + k];
          mode_[m_ + k] += modes_.toModes[j].imaginary[p] * residuals_[j * m_ + k];
        }
      }
      p == realMode_ ? real_.solve(mode_.data())
                     : pairs_[p < realMode_ ? p : p - 1].solve(mode_.data());
      TIMESCHUR_KEEP_LOOP
      for (int i = 0; i < s_; ++i) {
        for (int k = 0; k < m_; ++k)
          changes[i * m_ + k] +=
              modes_.fromReal[p][i] * mode_[k] + modes_.fromImaginary[p][i] * mode_[m_ + k];
      }
    }
    Value largest = 0.0, notFinite = 0.0;
    for (int k = 0; k < m_; ++k) {
      Value most = 0.0;
      TIMESCHUR_KEEP_LOOP
      for (int i = 0; i < s_; ++i) {
        z[i * m_ + k] -= blend(working, changes[i * m_ + k], Value(0.0));
        most = larger(most, magnitude(changes[i * m_ + k]));
        notFinite += 0.0 * changes[i * m_ + k];
      }
      // The weight is min(allowed, |u| / 10 + allowed / 1000), so that a component below the
      // absolute tolerance keeps its sign and a few digits.
      const Value after = u[k] + z[(s_ - 1) * m_ + k];
      const Value allowed = tolerances_.allowed(k, u[k], after);
      largest = larger(largest, most / smaller(allowed, 0.1 * magnitude(after) + 1e-3 * allowed));
    }
    return largest + notFinite;
  }

  /// Whether a residual exceeds max(allowed, |move| / 1000) and is still above slowestRate times
  /// the first. A huge Jacobian then makes the updates small far from the root.
  TIMESCHUR_INLINE Mask hasStagnated(const Value* u, const Value* z) {
    const auto stagnates = [&](int k) {
      const Value& move = z[(s_ - 1) * m_ + k];
      return lastResiduals_[k] >
                 larger(tolerances_.allowed(k, u[k], u[k] + move), 1e-3 * magnitude(move)) &&
             lastResiduals_[k] > +slowestRate * firstResiduals_[k];
    };
    Mask any = stagnates(0);
    for (int k = 1; k < m_; ++k) any = any || stagnates(k);
    return any;
  }

  const Scheme& scheme_;
  const StageModes& modes_;
  StepTolerances tolerances_;
  Evaluator<Model, Value> evaluator_;
  Extent<fixedSize> m_;
  int s_;
  int realMode_ = 0;
  Buffer<Value, fixedSize> point_;
  Buffer<Value, fixedSize> firstResiduals_;
  Buffer<Value, fixedSize> lastResiduals_;
  Buffer<Value, 2 * fixedSize> mode_;
  Buffer<Value, mostStages * fixedSize> slopes_;
  Buffer<Value, mostStages * fixedSize> residuals_;
  SmallLU<Value, fixedSize> real_;
  PairLU pairs_[mostStages / 2];
};

}  // namespace TimeSchur::Details

#pragma once

#include "simd/TimeSchur_SmallLU.hpp"
#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_Evaluator.hpp"
#include "steppers/TimeSchur_NewtonUpdate.hpp"
#include "steppers/TimeSchur_StepMemory.hpp"

namespace TimeSchur::Details {

/// The equation of a lone implicit stage.
template <class Value>
struct SingleStage {
  Value t;
  Value scaledStep;

  TIMESCHUR_INLINE const Value& time(int /*j*/) const { return t; }
  TIMESCHUR_INLINE const Value& coefficient(int /*i*/, int /*j*/) const { return scaledStep; }
};

/// Newton's method, in every lane, for the stage values U(i) in
///   M (U(i) - z) = sum_j equations.coefficient(i, j) f(equations.time(j), U(j)).
template <class Model, class Value, int Stages>
class StageSolver {
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;
  using Mask = MaskOf<Value>;

  // An extrapolated guess that needs more iterations may be heading for another root.
  static constexpr int warmIterations = 3;
  // Damping may stall where full updates get through, so it comes only after those have failed.
  static constexpr int undampedIterations = 50;
  static constexpr int mostIterations = 120;
  // Where the update grows as the square root of the distance, two perturbations of round-off size
  // raise it past the tolerance.
  static constexpr int mostPerturbations = 2;
  // Of SmallLU::pivotNoise(): above the first, updates converge linearly and need more iterations;
  // above the second, the pivot may be nothing but round-off.
  static constexpr double harmlessNoise = 1e-5;
  static constexpr double mostNoise = 0.3;
  static constexpr int noisyIterations = 20;

 public:
  TIMESCHUR_INLINE StageSolver(const Model& model, int stages, const StageOptions& options,
                               Arena& arena)
      : evaluator_(model, arena),
        options_(options),
        m_(ModelTraits<Model>::size(model)),
        s_(stages),
        n_(stages * m_),
        f_(arena, m_),
        product_(arena, m_),
        jacobian_(arena, m_ * m_),
        residual_(arena, n_),
        update_(arena, n_, options.tolerance),
        matrix_(arena, n_) {}

  TIMESCHUR_INLINE void beginStep(const Clock<Value>& clock, const Value* u) {
    if (options_.freezesConditions) evaluator_.freeze(clock.at(0), u);
  }

  /// If `warm`, `values` holds an extrapolated guess. Otherwise, or if that does not converge at
  /// once, Newton starts from the step's start `u`, so every sweep finds the same root.
  /// Returns false if any lane failed; those lanes of `values` are NaN.
  template <class Equations>
  TIMESCHUR_INLINE bool solve(const Equations& equations, const Value* z, const Value* u, bool warm,
                              Value* values) {
    int first = warm ? -warmIterations : 0;
    // Short steps end here, with none of the safeguards' state in the registers.
    if (warm && fixedSize != dynamic && Stages == 1) {
      assemble(equations, z, values, false);
      findUpdate();
      const bool isLast =
          options_.isLinear ? update_.isFinite() : allLanes(update_.isSmall(values));
      if (__builtin_expect(isLast && (options_.isLinear || !residualExceedsUpdate()), 1)) {
        update_.apply(values);
        return true;
      }
      if (!isLast) {
        update_.apply(values);
        ++first;
      }
    }
    if constexpr (fixedSize == dynamic && laneCount < Value >> 1) {
      return callOutOfLine([&] { return iterate(equations, z, u, first, values); });
    } else {
      return iterate(equations, z, u, first, values);
    }
  }

  /// Gets ready for applyTangent(), after solve(). Newton's last matrix is the true tangent's.
  template <class Equations>
  TIMESCHUR_INLINE void prepareTangent([[maybe_unused]] Tangent tangent,
                                       [[maybe_unused]] const Equations& equations,
                                       [[maybe_unused]] const Value* values) {
    if constexpr (ModelTraits<Model>::hasPicard) {
      if (tangent != Tangent::Picard) return;
      for (int j = 0; j < s_; ++j) {
        evaluator_.split(equations.time(j), values + j * m_, jacobian_.data());
        for (int i = 0; i < s_; ++i) setBlock(i, j, equations.coefficient(i, j));
      }
      matrix_.factor();
    }
  }

  /// result = dU/dz x, for all stages.
  TIMESCHUR_INLINE void applyTangent(const Value* x, Value* result) {
    for (int i = 0; i < s_; ++i) {
      for (int k = 0; k < m_; ++k) result[i * m_ + k] = x[k];
      applyMass(options_.mass, result + i * m_);
    }
    matrix_.solve(result);
  }

  /// slope = u' at (t, z), for an explicit stage.
  TIMESCHUR_INLINE void explicitSlope(const Value& t, const Value* z, Tangent tangent,
                                      Value* slope) {
    if (tangent == Tangent::Newton) {
      evaluator_.linearize(t, z, slope, jacobian_.data());
      dropInfiniteSlopes();
    } else {
      evaluator_.rightHandSide(t, z, slope);
      if constexpr (ModelTraits<Model>::hasPicard) {
        if (tangent == Tangent::Picard) evaluator_.split(t, z, jacobian_.data());
      }
    }
    applyMass(options_.inverseMass, slope);
  }

  /// result = d(slope)/dz x, after explicitSlope() with a tangent.
  TIMESCHUR_INLINE void applySlopeTangent(const Value* x, Value* result) {
    for (int i = 0; i < m_; ++i) {
      Value sum = jacobian_[i * m_] * x[0];
      for (int j = 1; j < m_; ++j) sum += jacobian_[i * m_ + j] * x[j];
      result[i] = sum;
    }
    applyMass(options_.inverseMass, result);
  }

  /// Tells the next step how the solves of this one went.
  template <class Memory>
  TIMESCHUR_INLINE void report(Memory& memory) const {
    memory.warm = convergedFast_;
    if (failure_ != StepFailure::None) memory.failure = failure_;
  }

 private:
  enum class Status { Converged, Unconverged, Unconfirmed, Singular };

  /// Newton's method with its safeguards. Iterations below 0 improve the warm guess, and iteration
  /// 0 starts again from `u`.
  template <class Equations>
  TIMESCHUR_INLINE bool iterate(const Equations& equations, const Value* z, const Value* u,
                                int first, Value* values) {
    bool dropsInfiniteSlopes = false;
    int perturbations = 0;
    for (int iteration = first;; ++iteration) {
      if (iteration == 0) {
        startCold(u, values);
        perturbations = 0;
      }
      assemble(equations, z, values, dropsInfiniteSlopes);
      const bool settled = options_.isLinear ||
                           (iteration > -warmIterations && iteration != 0 && isRoundOff(z, values));
      findUpdate();

      const Status status = testConvergence(equations, u, values, iteration, settled);
      if (status == Status::Singular) return stopUnconverged(u, values, false);
      if (status == Status::Unconfirmed && perturbations < mostPerturbations) {
        ++perturbations;
        update_.applyPerturbed(values);
      } else if (__builtin_expect(status != Status::Unconverged, 1)) {
        update_.apply(values);
        convergedFast_ = convergedFast_ && iteration <= warmIterations;
        return true;
      } else if (iteration < 0) {
        update_.apply(values);
      } else if (!dropsInfiniteSlopes && !update_.isFinite()) {
        dropsInfiniteSlopes = true;  // as of sqrt at 0, where f itself is fine
      } else if (isOutOfIterations(iteration, u, values)) {
        return stopUnconverged(u, values, true);
      } else if (!update_.applyOrBacktrack(values, iteration >= undampedIterations)) {
        return stopUnconverged(u, values, false);
      }
    }
  }

  /// Converged if |update| <= tolerance |U|, or if the residual has `settled` at round-off. A huge
  /// Jacobian passes either test far from the root, so where the residual is large the result is
  /// Unconfirmed, or Singular if the pivots are round-off too.
  template <class Equations>
  TIMESCHUR_INLINE Status testConvergence(const Equations& equations, const Value* u,
                                          const Value* values, int iteration, bool settled) {
    const bool isSmall = allLanes(update_.isSmall(values));
    if (!isSmall && !(settled && update_.isFinite())) return Status::Unconverged;
    if (__builtin_expect(options_.isLinear || (isSmall && !residualExceedsUpdate()), 1))
      return Status::Converged;

    const Value noise = matrix_.pivotNoise();
    const Mask isLarge = lanesWithLargeResidual(equations, u, values);
    if (anyLane(isLarge && noise > Value(+mostNoise))) return Status::Singular;
    if (!isSmall && iteration < noisyIterations && !allLanes(noise <= Value(+harmlessNoise)))
      return Status::Unconverged;
    return anyLane(isLarge) ? Status::Unconfirmed : Status::Converged;
  }

  TIMESCHUR_INLINE bool isOutOfIterations(int iteration, const Value* u, const Value* values) {
    return iteration >= mostIterations ||
           (iteration >= undampedIterations && allLanes(isAcceptable(u, values)));
  }

  TIMESCHUR_INLINE bool hasMass() const {
    return ModelTraits<Model>::hasMass && options_.mass != nullptr;
  }

  TIMESCHUR_INLINE double mass(int row, int column) const {
    return hasMass() ? options_.mass[row * m_ + column] : row == column ? 1.0 : 0.0;
  }

  /// x = matrix x, for the mass matrix or its inverse.
  TIMESCHUR_INLINE void applyMass(const double* matrix, Value* x) {
    if (!hasMass()) return;
    for (int k = 0; k < m_; ++k) {
      product_[k] = 0.0;
      for (int l = 0; l < m_; ++l) {
        if (matrix[k * m_ + l] != 0) product_[k] += matrix[k * m_ + l] * x[l];
      }
    }
    for (int k = 0; k < m_; ++k) x[k] = product_[k];
  }

  TIMESCHUR_INLINE void startCold(const Value* u, Value* values) {
    for (int j = 0; j < s_; ++j) {
      for (int k = 0; k < m_; ++k) values[j * m_ + k] = u[k];
    }
    update_.forgetLast();
  }

  /// The residual and its Jacobian.
  template <class Equations>
  TIMESCHUR_INLINE void assemble(const Equations& equations, const Value* z, const Value* values,
                                 bool dropsInfiniteSlopes) {
    for (int i = 0; i < s_; ++i) {
      for (int k = 0; k < m_; ++k) residual_[i * m_ + k] = values[i * m_ + k] - z[k];
      applyMass(options_.mass, residual_.data() + i * m_);
    }
    for (int j = 0; j < s_; ++j) {
      evaluator_.linearize(equations.time(j), values + j * m_, f_.data(), jacobian_.data());
      if (dropsInfiniteSlopes) dropInfiniteSlopes();
      for (int i = 0; i < s_; ++i) {
        const Value coefficient = equations.coefficient(i, j);
        for (int k = 0; k < m_; ++k) residual_[i * m_ + k] -= coefficient * f_[k];
        setBlock(i, j, coefficient);
      }
    }
  }

  TIMESCHUR_INLINE void findUpdate() {
    matrix_.factor();
    for (int i = 0; i < n_; ++i) update_[i] = residual_[i];
    matrix_.solve(update_.data());
  }

  TIMESCHUR_INLINE void setBlock(int i, int j, const Value& coefficient) {
    loop<fixedSize>(0, m_, [&](int k) {
      loop<fixedSize>(0, m_, [&](int l) {
        matrix_(i * m_ + k, j * m_ + l) =
            (i == j ? mass(k, l) : 0.0) - coefficient * jacobian_[k * m_ + l];
      });
    });
  }

  TIMESCHUR_INLINE void dropInfiniteSlopes() {
    loop<fixedSize>(0, m_, [&](int k) {
      loop<fixedSize>(0, m_, [&](int l) {
        Value& entry = jacobian_[k * m_ + l];
        entry = blend(isFinite(entry), entry, Value(0.0));
      });
    });
  }

  /// Whether |residual(i)| > 16 |M(i, i) update(i)| in some row: the update is then small only
  /// because the Jacobian is large.
  TIMESCHUR_INLINE bool residualExceedsUpdate() {
    const auto exceeds = [&](int i) {
      return magnitude(residual_[i]) > 16 * magnitude(mass(i % m_, i % m_)) * magnitude(update_[i]);
    };
    Mask any = exceeds(0);
    for (int i = 1; i < n_; ++i) any = any || exceeds(i);
    return anyLane(any);
  }

  /// The lanes in which a small update counts as convergence only if it stays small after a
  /// perturbation.
  template <class Equations>
  TIMESCHUR_INLINE Mask lanesWithLargeResidual(const Equations& equations, const Value* u,
                                               const Value* values) {
    const auto isLargeAt = [&](int i) {
      const int stage = i / m_;
      const int k = i % m_;
      const auto termOf = [&](int l) {
        return magnitude(equations.coefficient(stage, stage) * jacobian_[k * m_ + l] *
                         values[stage * m_ + l]);
      };
      return isResidualLarge(magnitude(residual_[i]), mass(k, k), magnitude(values[i] - u[k]),
                             magnitude(values[i]), m_, termOf);
    };
    Mask isLarge = isLargeAt(0);
    for (int i = 1; i < n_; ++i) isLarge = isLarge || isLargeAt(i);
    return isLarge;
  }

  /// Whether |residual| <= 4 eps (|M| |z| + |matrix| |U|), the round-off of its terms. A component
  /// that cancels to zero never passes the relative test.
  TIMESCHUR_INLINE bool isRoundOff(const Value* z, const Value* values) {
    bool settled = true;
    loop<Stages * fixedSize>(0, n_, [&](int i) {
      if (!settled) return;
      Value terms = (hasMass() ? Value(0.0) : magnitude(z[i % m_])) + +smallestNormal;
      for (int l = 0; hasMass() && l < m_; ++l) terms += magnitude(mass(i % m_, l) * z[l]);
      loop<Stages * fixedSize>(0, n_,
                               [&](int j) { terms += magnitude(matrix_(i, j) * values[j]); });
      settled = allLanes(magnitude(residual_[i]) <= 4 * machineEpsilon * terms);
    });
    return settled;
  }

  /// The lanes with |update| <= tolerance (|U| + the component's past size) + 64 eps (the largest
  /// move). A component that has yet to move holds only the round-off of those that do, as in a
  /// beam that starts at rest.
  TIMESCHUR_INLINE Mask isAcceptable(const Value* u, const Value* values) {
    Value move = 0.0;
    for (int i = 0; i < n_; ++i) move = larger(move, magnitude(values[i] - u[i % m_]));
    const Value noise = move * (64 * machineEpsilon / options_.tolerance);
    const Mask small = update_.isWithin([&](int i) {
      const double past = options_.magnitudes != nullptr ? options_.magnitudes[i % m_] : 0.0;
      return magnitude(values[i]) + past + noise;
    });
    return small && allFinite(values, n_);
  }

  TIMESCHUR_INLINE bool stopUnconverged(const Value* u, Value* values, bool outOfIterations) {
    const Mask solved = isAcceptable(u, values) && matrix_.pivotNoise() <= Value(+mostNoise);
    for (int i = 0; i < n_; ++i) values[i] = blend(solved, values[i], Value(+notANumber));
    convergedFast_ = false;
    if (allLanes(solved)) return true;
    if (failure_ == StepFailure::None) {
      failure_ = !allLanes(allFinite(f_.data(), m_)) ? StepFailure::NotFinite
                 : outOfIterations                   ? StepFailure::NotConverged
                                                     : StepFailure::Singular;
    }
    return false;
  }

  Evaluator<Model, Value> evaluator_;
  StageOptions options_;
  Extent<fixedSize> m_;
  Extent<Stages> s_;
  Extent<Stages * fixedSize> n_;
  Buffer<Value, fixedSize> f_;
  Buffer<Value, fixedSize> product_;
  Buffer<Value, fixedSize * fixedSize> jacobian_;
  Buffer<Value, Stages * fixedSize> residual_;
  NewtonUpdate<Value, Stages * fixedSize> update_;
  SmallLU<Value, Stages * fixedSize> matrix_;
  bool convergedFast_ = true;
  StepFailure failure_ = StepFailure::None;
};

}  // namespace TimeSchur::Details

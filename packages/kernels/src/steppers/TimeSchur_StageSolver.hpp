#pragma once

#include "TimeSchur_Evaluator.hpp"
#include "TimeSchur_SmallLU.hpp"
#include "TimeSchur_StepMemory.hpp"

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
///   U(i) - z = sum_j equations.coefficient(i, j) f(equations.time(j), U(j)).
template <class Model, class Value, int Stages>
class StageSolver {
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;
  using Mask = MaskOf<Value>;

  // An extrapolated guess that needs more iterations may be heading for another root.
  static constexpr int warmIterations = 3;
  static constexpr int coldIterations = 50;

 public:
  TIMESCHUR_INLINE StageSolver(const Model& model, int stages, const StageOptions& options,
                               Arena& arena)
      : evaluator_(model, arena),
        options_(options),
        m_(ModelTraits<Model>::size(model)),
        s_(stages),
        n_(stages * m_),
        f_(arena, m_),
        jacobian_(arena, m_ * m_),
        update_(arena, n_),
        lastUpdate_(arena, n_),
        matrix_(arena, n_) {}

  /// If `warm`, `values` holds an extrapolated guess. Otherwise, or if that does not converge at
  /// once, Newton starts from the step's start `u`, so every sweep finds the same root.
  /// Returns false if any lane failed; those lanes of `values` are NaN.
  template <class Equations>
  TIMESCHUR_INLINE bool solve(const Equations& equations, const Value* z, const Value* u, bool warm,
                              Value* values) {
    const int first = warm ? -warmIterations : 0;
    bool dropsInfiniteSlopes = false;
    for (int iteration = first;; ++iteration) {
      if (iteration == 0) startCold(u, values);
      assemble(equations, z, values, dropsInfiniteSlopes);
      const bool settled = iteration > first && iteration != 0 && isRoundOff(z, values);
      matrix_.factor();
      matrix_.solve(update_.data());

      if (__builtin_expect(allLanes(isSmall(values)) || (settled && isUpdateFinite()), 1)) {
        for (int i = 0; i < n_; ++i) values[i] -= update_[i];
        wasEasy_ = wasEasy_ && iteration <= warmIterations;
        return true;
      }
      if (iteration < 0) {
        for (int i = 0; i < n_; ++i) values[i] -= update_[i];
      } else if (!dropsInfiniteSlopes && !isUpdateFinite()) {
        dropsInfiniteSlopes = true;  // as of sqrt at 0, where f itself is fine
      } else if (iteration >= coldIterations || !backtrackOrUpdate(values)) {
        return giveUp(values, iteration >= coldIterations);
      }
    }
  }

  /// x = dU/dz x for the stages just solved; on entry every stage's part of x holds dz.
  TIMESCHUR_INLINE void applyTangent(Value* x) { matrix_.solve(x); }

  /// slope = u' at (t, z), for an explicit stage.
  TIMESCHUR_INLINE void explicitSlope(const Value& t, const Value* z, Tangent tangent,
                                      Value* slope) {
    if (tangent == Tangent::None) {
      evaluator_.rightHandSide(t, z, slope);
    } else {
      evaluator_.linearize(t, z, slope, jacobian_.data());
      dropInfiniteSlopes();
    }
  }

  /// result = d(slope)/dz x, after explicitSlope() with a tangent.
  TIMESCHUR_INLINE void applySlopeTangent(const Value* x, Value* result) {
    for (int i = 0; i < m_; ++i) {
      Value sum = jacobian_[i * m_] * x[0];
      for (int j = 1; j < m_; ++j) sum += jacobian_[i * m_ + j] * x[j];
      result[i] = sum;
    }
  }

  /// Tells the next step how the solves of this one went.
  template <class Memory>
  TIMESCHUR_INLINE void report(Memory& memory) const {
    memory.warm = wasEasy_;
    if (failure_ != StepFailure::None) memory.failure = failure_;
  }

 private:
  TIMESCHUR_INLINE void startCold(const Value* u, Value* values) {
    for (int j = 0; j < s_; ++j) {
      for (int k = 0; k < m_; ++k) values[j * m_ + k] = u[k];
    }
    for (int i = 0; i < n_; ++i) lastUpdate_[i] = 0.0;
  }

  /// The residual, into update_, and its Jacobian.
  template <class Equations>
  TIMESCHUR_INLINE void assemble(const Equations& equations, const Value* z, const Value* values,
                                 bool dropsInfiniteSlopes) {
    for (int i = 0; i < s_; ++i) {
      for (int k = 0; k < m_; ++k) update_[i * m_ + k] = values[i * m_ + k] - z[k];
    }
    for (int j = 0; j < s_; ++j) {
      evaluator_.linearize(equations.time(j), values + j * m_, f_.data(), jacobian_.data());
      if (dropsInfiniteSlopes) dropInfiniteSlopes();
      for (int i = 0; i < s_; ++i) {
        const Value coefficient = equations.coefficient(i, j);
        for (int k = 0; k < m_; ++k) update_[i * m_ + k] -= coefficient * f_[k];
        setBlock(i, j, coefficient);
      }
    }
  }

  TIMESCHUR_INLINE void setBlock(int i, int j, const Value& coefficient) {
    for (int k = 0; k < m_; ++k) {
      for (int l = 0; l < m_; ++l) {
        const double identity = i == j && k == l ? 1.0 : 0.0;
        matrix_(i * m_ + k, j * m_ + l) = identity - coefficient * jacobian_[k * m_ + l];
      }
    }
  }

  TIMESCHUR_INLINE void dropInfiniteSlopes() {
    for (int i = 0; i < m_ * m_; ++i) {
      jacobian_[i] = blend(isFinite(jacobian_[i]), jacobian_[i], Value(0.0));
    }
  }

  TIMESCHUR_INLINE Mask isSmall(const Value* values) const {
    Mask small = magnitude(update_[0]) <= options_.tolerance * magnitude(values[0]);
    for (int i = 1; i < n_; ++i) {
      small = small && magnitude(update_[i]) <= options_.tolerance * magnitude(values[i]);
    }
    return small;
  }

  /// Whether the residual is only the round-off of its terms. A component that cancels to zero
  /// never passes the relative test.
  TIMESCHUR_INLINE bool isRoundOff(const Value* z, const Value* values) {
    bool settled = true;
    for (int i = 0; i < n_ && settled; ++i) {
      Value terms = magnitude(z[i % m_]) + +smallestNormal;
      for (int j = 0; j < n_; ++j) terms += magnitude(matrix_(i, j) * values[j]);
      settled = allLanes(magnitude(update_[i]) <= 4 * machineEpsilon * terms);
    }
    return settled;
  }

  TIMESCHUR_INLINE bool isUpdateFinite() { return allLanes(allFinite(update_.data(), n_)); }

  /// Lanes that left the model's domain go back half their last update; the others go on.
  /// Returns false once no lane can get anywhere.
  TIMESCHUR_INLINE bool backtrackOrUpdate(Value* values) {
    const Mask finite = allFinite(update_.data(), n_);
    Mask moving = finite && !isSmall(values);
    for (int i = 0; i < n_; ++i) {
      lastUpdate_[i] = blend(finite, update_[i], 0.5 * lastUpdate_[i]);
      values[i] -= blend(finite, update_[i], -lastUpdate_[i]);
      moving = moving || (!finite && lastUpdate_[i] != Value(0.0));
    }
    return anyLane(moving);
  }

  /// Keeps the lanes that converged, at least against the size their components have had.
  TIMESCHUR_INLINE bool giveUp(Value* values, bool outOfIterations) {
    Mask solved = allFinite(values, n_);
    for (int i = 0; i < n_; ++i) {
      const double past = options_.magnitudes != nullptr ? options_.magnitudes[i % m_] : 0.0;
      solved =
          solved && magnitude(update_[i]) <= options_.tolerance * (magnitude(values[i]) + past);
    }
    for (int i = 0; i < n_; ++i) values[i] = blend(solved, values[i], Value(+notANumber));
    wasEasy_ = false;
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
  Buffer<Value, fixedSize * fixedSize> jacobian_;
  Buffer<Value, Stages * fixedSize> update_;
  Buffer<Value, Stages * fixedSize> lastUpdate_;
  SmallLU<Value, Stages * fixedSize> matrix_;
  bool wasEasy_ = true;
  StepFailure failure_ = StepFailure::None;
};

}  // namespace TimeSchur::Details

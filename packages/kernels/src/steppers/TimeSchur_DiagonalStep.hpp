#pragma once

#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_StageSolver.hpp"

namespace TimeSchur::Details {

/// One explicit or diagonally implicit Runge-Kutta step, with its tangent. `Stages` is `dynamic`,
/// or 1 for a single implicit stage.
template <class Model, class V, int Stages>
class DiagonalStep {
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;

 public:
  using Value = V;
  static constexpr int fixedWidth = fixedSize;
  using Memory = StepMemory<Value, Stages * fixedSize>;

  TIMESCHUR_INLINE DiagonalStep(const Model& model, const Scheme& scheme, Tangent tangent,
                                const StageOptions& options, Arena& arena)
      : scheme_(scheme),
        tangent_(tangent),
        isLinear_(options.isLinear),
        solver_(model, 1, options, arena),
        m_(ModelTraits<Model>::size(model)),
        s_(scheme.stages),
        z_(arena, m_),
        value_(arena, m_),
        tangentIncrements_(arena, s_ * m_ * columns()) {}

  /// Advances u and, if asked for, the columns of its tangent. Returns false if a lane failed.
  TIMESCHUR_INLINE bool take(const Clock<Value>& clock, Memory& memory, Value* u, Value* tangent) {
    bool succeeded = true;
    solver_.beginStep(clock, u);
    for (int i = 0; i < s_; ++i) {
      if (Stages == 1 || scheme_.a[i][i] != 0) {
        succeeded = implicitStage(i, clock, memory, u) && succeeded;
        if (tangent_ != Tangent::None) implicitTangent(i, tangent);
      } else {
        explicitStage(i, clock, memory, u, tangent);
      }
    }
    solver_.report(memory);
    if (scheme_.endsOnLastStage) {
      for (int k = 0; k < m_; ++k) u[k] = value_[k];
      return succeeded;
    }
    combine(s_, u, memory.increments.data(), u);
    if (tangent_ != Tangent::None) {
      for (int column = 0; column < m_; ++column) {
        combine(s_, tangent + column * m_, tangentIncrements(column), tangent + column * m_);
      }
    }
    return allLanes(allFinite(u, m_));
  }

 private:
  TIMESCHUR_INLINE int columns() const { return tangent_ != Tangent::None ? m_ : 0; }
  TIMESCHUR_INLINE Value* tangentIncrements(int column) {
    return tangentIncrements_.data() + column * s_ * m_;
  }

  /// result = start + sum over j < row of weights[row][j] increments(j)
  TIMESCHUR_INLINE void combine(int row, const Value* start, const Value* increments,
                                Value* result) const {
    for (int k = 0; k < m_; ++k) {
      Value sum = start[k];
      for (int j = 0; j < row; ++j) sum += scheme_.weights[row][j] * increments[j * m_ + k];
      result[k] = sum;
    }
  }

  TIMESCHUR_INLINE bool implicitStage(int i, const Clock<Value>& clock, Memory& memory,
                                      const Value* u) {
    Value* increment = memory.increments.data() + i * m_;
    combine(i, u, memory.increments.data(), z_.data());
    // A linear stage takes one update, which would not cancel a guess as large as a stiff slope.
    for (int k = 0; k < m_; ++k) value_[k] = Stages != 1 && isLinear_ ? u[k] : z_[k] + increment[k];
    const SingleStage<Value> stage{clock.at(scheme_.c[i]), scheme_.a[i][i] * clock.stepSize};
    const bool succeeded = solver_.solve(stage, z_.data(), u, memory.warm, value_.data());
    for (int k = 0; k < m_; ++k) increment[k] = value_[k] - z_[k];
    solver_.prepareTangent(tangent_, stage, value_.data());
    return succeeded;
  }

  TIMESCHUR_INLINE void implicitTangent(int i, Value* tangent) {
    const bool endsStep = scheme_.endsOnLastStage && i + 1 == s_;
    if (Stages == 1 && endsStep) {
      // In registers, so that the columns overlap and nothing else is stored.
      loop<fixedSize>(0, m_, [&](int column) {
        for (int k = 0; k < m_; ++k) z_[k] = tangent[column * m_ + k];
        solver_.applyTangent(z_.data(), z_.data());
        for (int k = 0; k < m_; ++k) tangent[column * m_ + k] = z_[k];
      });
      return;
    }
    for (int column = 0; column < m_; ++column) {
      Value* x = tangent + column * m_;
      Value* dU = tangentIncrements(column) + i * m_;
      combine(i, x, tangentIncrements(column), z_.data());
      solver_.applyTangent(z_.data(), dU);
      for (int k = 0; k < m_; ++k) {
        if (endsStep) x[k] = dU[k];
        dU[k] -= z_[k];
      }
    }
  }

  TIMESCHUR_INLINE void explicitStage(int i, const Clock<Value>& clock, Memory& memory,
                                      const Value* u, const Value* tangent) {
    combine(i, u, memory.increments.data(), z_.data());
    solver_.explicitSlope(clock.at(scheme_.c[i]), z_.data(), tangent_, value_.data());
    for (int k = 0; k < m_; ++k) memory.increments[i * m_ + k] = clock.stepSize * value_[k];

    if (tangent_ == Tangent::None) return;
    for (int column = 0; column < m_; ++column) {
      combine(i, tangent + column * m_, tangentIncrements(column), z_.data());
      solver_.applySlopeTangent(z_.data(), value_.data());
      Value* increment = tangentIncrements(column) + i * m_;
      for (int k = 0; k < m_; ++k) increment[k] = clock.stepSize * value_[k];
    }
  }

  const Scheme& scheme_;
  Tangent tangent_;
  bool isLinear_;
  StageSolver<Model, Value, 1> solver_;
  Extent<fixedSize> m_;
  Extent<Stages> s_;
  Buffer<Value, fixedSize> z_;
  Buffer<Value, fixedSize> value_;
  Buffer<Value, Stages * fixedSize * fixedSize> tangentIncrements_;
};

}  // namespace TimeSchur::Details

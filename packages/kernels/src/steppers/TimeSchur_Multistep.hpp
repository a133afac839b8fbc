#pragma once

#include "steppers/TimeSchur_BdfWeights.hpp"
#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_StageSolver.hpp"

namespace TimeSchur::Details {

/// One BDF step, with its tangent. The state is the last `history` points, which makes it a
/// one-step map on a wider interface, so a subdomain may be shorter than the history.
template <class Model, class V>
class Multistep {
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;

 public:
  using Value = V;
  static constexpr int fixedWidth = dynamic;

  struct Memory : StepMemory<Value, fixedSize> {
    TIMESCHUR_INLINE Memory(const Scheme& scheme, int size, Arena& arena)
        : StepMemory<Value, fixedSize>(scheme, size, arena), order(scheme.order) {}

    TIMESCHUR_INLINE void beginRun(const TimeGrid& grid, const Index* steps) {
      const auto isRegular = [&](int lane) { return grid.hasCommonSize(steps[lane]); };
      bool allRegular = true;
      for (int lane = 0; lane < laneCount<Value>; ++lane)
        allRegular = allRegular && isRegular(lane);
      if (allRegular && holdsRegular) return;
      holdsRegular = allRegular;
      for (int lane = 0; lane < laneCount<Value>; ++lane) {
        const BdfWeights weights(order, grid, steps[lane]);
        setLane(gamma, lane, weights.gamma);
        for (int j = 1; j < order; ++j) setLane(past[j], lane, weights.past[j]);
      }
    }

    int order;
    bool holdsRegular = false;  // the weights of equal steps
    Value gamma = 0.0;
    Value past[Scheme::maxHistory] = {};
  };

  TIMESCHUR_INLINE Multistep(const Model& model, const Scheme& scheme, Tangent tangent,
                             const StageOptions& options, Arena& arena)
      : tangent_(tangent),
        solver_(model, 1, options, arena),
        m_(ModelTraits<Model>::size(model)),
        history_(scheme.history),
        z_(arena, m_),
        value_(arena, m_) {}

  /// Advances u and, if asked for, the columns of its tangent. Returns false if a lane failed.
  TIMESCHUR_INLINE bool take(const Clock<Value>& clock, Memory& memory, Value* u, Value* tangent) {
    combineHistory(memory, u);
    for (int k = 0; k < m_; ++k) value_[k] = z_[k] + memory.increments[k];
    const SingleStage<Value> stage{clock.at(1), memory.gamma * clock.stepSize};
    const bool succeeded = solver_.solve(stage, z_.data(), u, memory.warm, value_.data());
    solver_.report(memory);
    for (int k = 0; k < m_; ++k) memory.increments[k] = value_[k] - z_[k];
    push(u);

    if (tangent_ == Tangent::None) return succeeded;
    solver_.prepareTangent(tangent_, stage, value_.data());
    const int width = history_ * m_;
    for (int column = 0; column < width; ++column) {
      combineHistory(memory, tangent + column * width);
      solver_.applyTangent(z_.data(), value_.data());
      push(tangent + column * width);
    }
    return succeeded;
  }

 private:
  TIMESCHUR_INLINE void combineHistory(const Memory& memory, const Value* x) {
    for (int k = 0; k < m_; ++k) {
      Value change = memory.past[1] * (x[m_ + k] - x[k]);
      for (int j = 2; j < history_; ++j) change += memory.past[j] * (x[j * m_ + k] - x[k]);
      z_[k] = x[k] + change;
    }
  }

  TIMESCHUR_INLINE void push(Value* x) {
    for (int j = history_ - 1; j > 0; --j) {
      for (int k = 0; k < m_; ++k) x[j * m_ + k] = x[(j - 1) * m_ + k];
    }
    for (int k = 0; k < m_; ++k) x[k] = value_[k];
  }

  Tangent tangent_;
  StageSolver<Model, Value, 1> solver_;
  Extent<fixedSize> m_;
  int history_;
  Buffer<Value, fixedSize> z_;
  Buffer<Value, fixedSize> value_;
};

}  // namespace TimeSchur::Details

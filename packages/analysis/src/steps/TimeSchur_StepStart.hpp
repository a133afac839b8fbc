#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "dense/TimeSchur_MassMatrix.hpp"
#include "model/TimeSchur_TimeModel.hpp"
#include "steppers/TimeSchur_Clock.hpp"

namespace TimeSchur::Details {

/// What a chosen step has done before its stages, for one that is taken again: it has moved the
/// algebraic variables after a jump in f, and has frozen the conditions.
class StepStart {
 public:
  using Values = std::vector<double>;

  /// `conditions` may be null.
  StepStart(std::shared_ptr<const TimeModel> model, std::shared_ptr<const Conditions> conditions,
            MassMatrix mass)
      : model_(std::move(model)), conditions_(std::move(conditions)), mass_(std::move(mass)) {}

  const Conditions* conditions() const { return conditions_.get(); }
  const MassMatrix& mass() const { return mass_; }

  /// Of a step from `state`, which changes.
  Values modesFrom(double t, Values& state) const {
    model_->followJump(t, state.data());
    return conditions_ ? conditions_->modesAt(t, state.data()) : Values();
  }

  /// For the interleaved `states` of a lane for each clock.
  void begin(const std::vector<Clock<double>>& clocks, double* states) {
    const auto lanes = static_cast<Index>(clocks.size());
    const int size = model_->traits().size;
    Values state(size);
    for (int lane = 0; lane < lanes; ++lane) {
      for (Index i = 0; i < size; ++i) state[i] = states[i * lanes + lane];
      const Values own = modesFrom(clocks[lane].at(0), state);
      modes_.resize(own.size() * lanes);
      for (Index i = 0; i < size; ++i) states[i * lanes + lane] = state[i];
      for (std::size_t k = 0; k < own.size(); ++k) modes_[k * lanes + lane] = own[k];
    }
    if (freeze) freeze(clocks[0].at(0), states);
  }

  /// Those of begin(), interleaved; null without conditions.
  const double* modes() const { return conditions_ ? modes_.data() : nullptr; }

  /// Optional: begin() calls it for a model that keeps modes of its own.
  std::function<void(double t, const double* state)> freeze;

 private:
  std::shared_ptr<const TimeModel> model_;
  std::shared_ptr<const Conditions> conditions_;
  MassMatrix mass_;
  Values modes_;
};

}  // namespace TimeSchur::Details

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "steppers/TimeSchur_Clock.hpp"
#include "stepping/TimeSchur_StepRule.hpp"

namespace TimeSchur::Details {

class Krylov;
class SpatialModel;
class StepStart;

/// How the parameters move in each column of a tangent. Column `first + j` moves parameter j by 1,
/// unless there is a `vector`: then column `first` alone moves them all by that.
struct ParameterMoves {
  int first = 0;
  const double* vector = nullptr;

  static ParameterMoves none() { return {-1}; }
  bool isNone() const { return first < 0; }

  /// Calls add(column, factor) for each column that moves parameter `j`.
  template <class Add>
  void ofParameter(int j, const Add& add) const {
    if (isNone()) return;
    vector != nullptr ? add(first, vector[j]) : add(first + j, 1.0);
  }
};

/// Takes one step again, and applies its derivatives by the state and the parameters.
///
/// Entry i of a vector is at i * lanes() + lane. A state is its points of history, the latest
/// first, and each point of a tangent or an adjoint holds its columns one after the other.
class StepLinearization {
 public:
  using Clocks = std::vector<Clock<double>>;

  StepLinearization(int size, int parameters, int lanes)
      : size_(size), parameters_(parameters), lanes_(lanes) {}
  virtual ~StepLinearization() = default;

  int size() const { return size_; }
  int parameters() const { return parameters_ + (span_ > 0 ? 1 : 0); }
  int lanes() const { return lanes_; }
  /// Whether the derivatives are exact but for round-off.
  virtual bool isExact() const { return true; }
  /// Those of a large model, if it has matrices. The second solves for coupled stages.
  virtual SpatialModel* spatial() const { return nullptr; }
  virtual const Krylov* krylov() const { return nullptr; }

  /// For an autonomous model: adds a last parameter, the length T of the time span, with which all
  /// steps grow. That is as if M u' = f were (span / T) M u' = f on the same steps.
  virtual void addSpanAsParameter(double span) { span_ = span; }

  /// Advances `state`, with each lane's own step size from `clocks`. `end` is where the solve's own
  /// step ended, or null. False if the stages are not found.
  virtual bool take(const StepRule& rule, const Clocks& clocks, double* state,
                    const double* end) = 0;

  /// Of the step last taken: tangents = dPhi/du tangents + dPhi/dp moves.
  virtual void forward(double* tangents, int columns, const ParameterMoves& moves) = 0;
  /// gradients += dPhi/dp' adjoints, column by column, and then adjoints = dPhi/du' adjoints.
  virtual void backward(double* adjoints, int columns, double* gradients) = 0;

  /// For take(), if it has anything to do.
  std::shared_ptr<StepStart> stepStart;

 protected:
  /// 0 unless it is a parameter.
  double span() const { return span_; }

 private:
  int size_;
  int parameters_;
  int lanes_;
  double span_ = 0;
};

/// The exact derivatives of a step, from those of its stage equations.
class StageLinearization : public StepLinearization {
 public:
  using StepLinearization::StepLinearization;

  bool take(const StepRule& rule, const Clocks& clocks, double* state, const double* end) final;
  void forward(double* tangents, int columns, const ParameterMoves& moves) final;
  void backward(double* adjoints, int columns, double* gradients) final;

 protected:
  const StepRule& rule() const { return *rule_; }
  bool isExplicit(int stage) const { return !rule_->isCoupled() && rule_->diagonal(stage) == 0; }
  /// Those that are solved for together with `stage`.
  int blockSize() const { return rule_->isCoupled() ? rule_->scheme().stages : 1; }
  /// a(stage + j, stage + k), which for BDF is the weight of its one stage.
  double coefficient(int stage, int j, int k) const {
    return rule_->isCoupled() ? rule_->scheme().a[j][k]
                              : rule_->diagonal(stage) / rule_->stepSize();
  }

  // As StepRule::Stage, for the block of stages that begins with `stage`. `u` is the step's start.
  virtual bool solveStages(int stage, const Clocks& clocks, const double* z, const double* u,
                           const double* end, double* increments) = 0;
  virtual void tangentOfStages(int stage, int columns, const double* z, const ParameterMoves& moves,
                               double* increments) = 0;
  virtual void adjointOfStages(int stage, int columns, double* z, const double* increments,
                               double* gradients) = 0;

 private:
  std::optional<StepRule> rule_;
  FieldArray work_, start_;
};

}  // namespace TimeSchur::Details

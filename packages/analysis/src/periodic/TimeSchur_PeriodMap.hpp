#pragma once

#include "field/TimeSchur_FieldTangents.hpp"
#include "flow/TimeSchur_Flow.hpp"
#include "periodic/TimeSchur_Excursion.hpp"
#include "periodic/TimeSchur_PeriodicModel.hpp"

namespace TimeSchur::Details {

/// One solve across a period. All but `x` and `solve` is empty unless that has converged.
struct Shot {
  using Values = std::vector<double>;

  Values x;  ///< This rank's entries of the state u, and then the period T.
  Result solve = {};
  Values residual = {};  ///< Phi(u, T) - u
  Values weights = {};   ///< What the error of each unknown is relative to; positive.
  Values ranges = {};    ///< How far each moves in the period.
  Values centre = {};    ///< The middle of those ranges.
  double longestStep = 0;
  bool hasFirings = false;

  double period() const { return x.back(); }
  Values state() const { return {x.begin(), x.end() - 1}; }
};

/// The user's monitor has stopped a solve.
class Interrupted : public std::exception {};

/// Phi(u, T), the state after one period, and its derivatives. Each evaluation is a whole solve,
/// parallel in time. The derivatives are at the last, and are collective in space only.
class PeriodMap {
 public:
  using Values = std::vector<double>;

  /// `flow` solves `model`. Both must outlive this.
  PeriodMap(PeriodicModel& model, Flow& flow) : model_(model), flow_(flow) {}

  PeriodicModel& model() const { return model_; }
  Flow& flow() const { return flow_; }
  const Communicator& comm() const { return model_.comm(); }
  int size() const { return model_.traits().unknowns; }

  /// For the parameters `p`, less the period.
  void begin(const Values& p, const Solver::Monitor& monitor);
  /// For a solve from `x`, as Shot has it. Throws InvalidInput.
  Flow::Request request(const Values& x) const;

  /// Solves unless it has just done so. Throws Interrupted, and InvalidInput if the first solve
  /// after begin() is refused.
  const Shot& evaluate(const Values& x);
  /// The same anew. Throws std::runtime_error if the solve fails.
  void linearizeAt(const Values& x);
  /// At the shot's own x, after the model has changed.
  void linearizeAgain() { linearizeAt(std::exchange(shot_.x, {})); }
  const Shot& shot() const { return shot_; }
  /// After the model has changed, or the flow has solved for another.
  void forget() { shot_ = {}; }
  /// Solves without derivatives. With `records`, the flow keeps checkpoints.
  Result advance(const Values& x, bool records);
  /// The flow's checkpoints are those of the shot from here on.
  void record();

  /// M v for the monodromy matrix M = dPhi/du, or M' v. Throws if the model does.
  Values monodromy(const Values& v, bool transposed);
  /// The slope of Phi between x + `from` `direction` and the same for `to`, by one or two solves;
  /// nothing if one fails. Collective in time too. A large model needs record() after it.
  std::optional<Values> difference(const Values& direction, double from, double to);
  /// dPhi/dT, for an autonomous model.
  Values byPeriod();
  /// The model's matrices if they are all of it and never change; or else null.
  SpatialModel* constantModel() const;
  std::vector<EqualSteps> steps() const;

  /// Runs `action` on the first rank in time, counts its work, and gives its values to all.
  /// Collective; throws on all ranks.
  Values onFirstRank(const std::function<Values()>& action);
  void countKrylovIterations(int count) { costs_.linearIterations += count; }
  /// Gives `result` the counts of all work since begin(). Collective.
  void reportCosts(Result& result) const;

  /// Of the last solve.
  const Values& firingTimes() const { return excursion_.firingTimes(); }

  /// For trial states: from here on a solve fails once it has taken far more than `usual` steps.
  void limitSteps(Index usual) { mostSteps_ = 100 * static_cast<double>(usual) + 1e5; }
  void liftStepLimit() { mostSteps_ = HUGE_VAL; }

  /// Whether the derivatives of a small model come from differences of whole solves.
  bool takesDifferences = false;

 private:
  /// Runs `solve` with the flow watched, and counts its costs.
  Result watched(const std::function<Result()>& solve);
  void measure();
  void differenceTangents();
  Values replayed(const Values& v, const ParameterMoves& moves);
  Values ofConstantModel(const Values& v, bool transposed);

  PeriodicModel& model_;
  Flow& flow_;
  Values p_;
  Solver::Monitor monitor_;
  Result costs_;
  double mostSteps_ = HUGE_VAL;
  bool hasSolved_ = false;
  Shot shot_;
  bool isRecorded_ = false;
  Values tangents_;      // of a small model: by its unknowns and then its parameters
  Excursion excursion_;  // of the last solve
};

}  // namespace TimeSchur::Details

#pragma once

#include "TimeSchur_Solver.hpp"
#include "flow/TimeSchur_CondensedFlow.hpp"
#include "flow/TimeSchur_ParametricModel.hpp"
#include "flow/TimeSchur_Replay.hpp"
#include "flow/TimeSchur_TangentControl.hpp"
#include "model/TimeSchur_Schedule.hpp"

namespace TimeSchur::Details {

/// Throws InvalidInput unless `p` has `count` finite entries.
void requireParameters(const std::vector<double>& p, std::size_t count);

/// Solves a ParametricModel for one p after another, each from the points of the last solve, and
/// differentiates the solutions. Collective; what fails does so on all ranks.
class Flow {
 public:
  using Values = std::vector<double>;
  struct Request {
    Values p;
    Values initialState;  ///< Without the integral.
    Values times;         ///< To observe, in order.
  };

  explicit Flow(std::shared_ptr<ParametricModel> model) : model_(std::move(model)) {}

  ParametricModel& model() const { return *model_; }
  /// Of the last solve.
  const Communicator& comm() const { return discretization_->comm; }
  const TimeModel& timeModel() const { return *discretization_->model; }
  StepLinearization& step() const { return *step_; }
  const Settings& settings() const { return discretization_->settings; }
  double initialTime() const { return settings().grid.time(0); }
  const StepLog& stepLog() const { return *stepLog_; }

  /// Solves, and observes the times and the end, each on one rank in time. Unless `way` is None,
  /// there are tangents by the `initial` entries of the state and by the parameters. Throws
  /// InvalidInput.
  Result observe(const Request& request, Condensation way, const std::vector<int>& initial,
                 const Observer& observer);

  /// Whether the last solve, which was for `request` and gave `result`, must be repeated since its
  /// steps were too long for the tangents. From then on they are shorter, or implicit. With the
  /// `gradient`, a large model checks many parameters as one. May fail the `result`.
  bool refinesSteps(const Request& request, Result& result, const Values& gradient = {});
  /// From here on the steps follow the state alone again.
  void dropRefinement() { stops_.clear(), refinements_ = 0; }
  /// A dp that separates the switch times which coincided in the last solve, or else empty. The
  /// derivatives miss such switches, so take those at p + dp or p - dp.
  Values separatingShift() const { return jumps_->switches().separatingShift; }

  /// Solves, and no more.
  Result run(const Request& request, bool keepsTrajectory = false);
  /// Solves, and keeps checkpoints for replay().
  Result record(const Request& request);
  /// What observe() does, on the solve that record() has kept.
  void observeRecord(Result& result, Condensation way, const std::vector<int>& initial,
                     const Observer& observer);
  /// Runs `pass` on that solve, if it has converged. Whatever it throws fails the `result`.
  void replay(Result& result, const std::function<void(Replay&)>& pass);
  /// Of that solve, which gave `result`.
  Replay replayOf(const Result& result, bool isShared) const;
  const Checkpoints& checkpoints() const { return *checkpoints_; }

  ParametricSchedule schedule;
  Solver::Monitor monitor;
  bool samplesTangents = true;  ///< For refinesSteps().
  /// If set, it gets each window with its events.
  std::function<void(const TrajectoryData&, const std::vector<Firing>&)> listener;

 private:
  /// With the events of the model itself.
  ParametricSchedule wholeSchedule() const;

  // These two throw InvalidInput on this rank.
  void checkRequest(const Request& request) const;
  Schedule scheduleAt(const Values& p) const;
  /// `prepare` comes once the model has seen its initial state, and `take` gets each window.
  Result solve(const Request& request, const std::function<void()>& prepare,
               const std::function<void(const TrajectoryData&)>& take,
               bool keepsTrajectory = false);
  SensitivityContext context() const {
    return {comm(), discretization_->settings, *stepLog_, *jumps_, times_};
  }
  /// The parameters' columns, and then those of the resting entries, at the initial time.
  Values firstTangents(int parameters) const;
  void sampleFirstSteps(Values state, const std::vector<int>& initial);
  bool endsWithJump(const Result& result) const;
  /// Runs `action`, and fails `result` if it throws on any rank.
  void finish(Result& result, const std::function<void()>& action) const;

  std::shared_ptr<ParametricModel> model_;
  std::shared_ptr<const TrajectoryData> guess_;
  Values stops_;  // that the tangents need
  int refinements_ = 0;
  // Of the last solve.
  std::shared_ptr<const Discretization> discretization_;
  Values times_;
  std::optional<TangentControl> samples_;
  std::vector<int> resting_;  // initial entries whose tangents are among the samples
  std::unique_ptr<StepLinearization> step_;
  std::optional<StepLog> stepLog_;
  std::optional<Jumps> jumps_;
  std::optional<Checkpoints> checkpoints_;
};

}  // namespace TimeSchur::Details

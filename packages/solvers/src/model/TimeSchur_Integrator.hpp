#pragma once

#include <memory>
#include <string>

#include "model/TimeSchur_Schedule.hpp"
#include "model/TimeSchur_TimeModel.hpp"
#include "model/TimeSchur_UnfitModel.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

/// A model as one solve uses it. Nothing here communicates in time or throws, so that a rank with
/// an error still meets the others at their next exchange.
class Integrator {
 public:
  /// The first two must outlive this.
  Integrator(const TimeModel& model, const Communicator& comm, Schedule schedule = {});

  const TimeModel& model() const { return model_; }
  const TimeModel::Traits& traits() const { return model_.traits(); }
  const Communicator& comm() const { return comm_; }
  const Schedule& schedule() const { return schedule_; }

  /// Whether the state or its slope jumps at times that depend on the state.
  bool jumpsWithState() const;

  /// Those of the next windows, and so their device: the model's own at first, or its gpuCosts().
  const Costs& windowCosts() const { return *windowCosts_; }
  void solveWindowsWith(const Costs& costs) { windowCosts_ = &costs; }

  /// If the model throws, this and all later sweeps end in NaN, and error() tells why. Stages are
  /// solved to the "Local Tolerance", or to `looseTolerance` if that is larger. The caller enters
  /// the work in the ledger.
  [[nodiscard]] SweepWork advance(Method method, Sweep sweep, double looseTolerance = 0);
  /// The same with the work added up, which a sweep on a GPU needs.
  [[nodiscard]] SweepTotal advanceInTotal(Method method, const Sweep& sweep);
  /// This rank's part of a sweep. Every rank in time calls it, even with no segment.
  void advanceShared(Method method, const Sweep& sweep) {
    ledger_->addSharedTotal(advanceInTotal(method, sweep));
  }
  /// A sweep that every rank in time takes.
  void advanceReplicated(Method method, const Sweep& sweep, double looseTolerance = 0) {
    ledger_->addReplicated(advance(method, sweep, looseTolerance));
  }
  /// One step of `method`, from `state` and into it. False on all ranks in space if it fails.
  bool step(Method method, double from, double to, double* state, Work& work);
  /// The same for a step that may go astray: what the model throws is no error of the solve.
  bool tryStep(Method method, double from, double to, double* state, Work& work);

  /// Runs the user's code. False if that has thrown, now or before.
  template <class Action>
  bool guarded(const Action& action) {
    if (!error_.empty()) return false;
    error_ = messageOf([&] {
      try {
        action();
      } catch (const UnfitModel&) {
        isRefusal_ = true;
        throw;
      }
    });
    if (!error_.empty() && !isRefusal_) error_ = "the model threw: " + error_;
    return error_.empty();
  }
  /// The same for code that may throw on some ranks in space only. Collective in space.
  template <class Action>
  bool guardedInSpace(const Action& action) {
    guarded(action);
    error_ = comm_.firstMessageInSpace(error_);
    return error_.empty();
  }
  const std::string& error() const { return error_; }
  /// Whether the error is our own, an UnfitModel.
  bool isRefusal() const { return isRefusal_; }

  /// The largest size that each component has had in the accepted solution.
  const double* magnitudes() const { return magnitudes_.data(); }
  void noteMagnitudes(const double* sizes);
  /// max |u(i)| along `path` for each component, plus the floor of the norm. Collective in space.
  std::vector<double> sizesAlong(const Path& path) const;
  /// Notes the magnitudes, and which of them are zero.
  void noteInitialState(const double* state);
  bool startedAtZero(int i) const { return startedAtZero_[i]; }
  /// The part of the norm's floor that holds for each unknown, so that another's units do not hide
  /// it. All are 1 until findShares() sets them.
  std::vector<double>& shares() { return shares_; }
  const std::vector<double>& shares() const { return shares_; }
  bool hasLookedAhead = false;

  /// Shared with the Jacobians, which an operator may keep.
  const std::shared_ptr<WorkLedger>& ledger() const { return ledger_; }
  /// What the sweeps so far have taken, by the model's costs.
  double cost() const { return cost_; }
  void addCost(double cost) { cost_ += cost; }

 private:
  const TimeModel& model_;
  const Communicator& comm_;
  const Costs* windowCosts_;
  Schedule schedule_;
  Array magnitudes_;
  std::vector<bool> startedAtZero_;
  std::vector<double> shares_;
  Array lone_;  // the span, start and end of step()
  std::string error_;
  bool isRefusal_ = false;
  std::shared_ptr<WorkLedger> ledger_ = std::make_shared<WorkLedger>();
  double cost_ = 0;
};

}  // namespace TimeSchur::Details

#pragma once

#include <memory>
#include <string>

#include "model/TimeSchur_TimeModel.hpp"

namespace TimeSchur::Details {

/// A model as one solve uses it. Nothing here communicates in time or throws, so that a rank in
/// trouble still meets the others at their next exchange.
class Integrator {
 public:
  /// Both must outlive this.
  Integrator(const TimeModel& model, const Communicator& comm);

  const TimeModel& model() const { return model_; }
  const TimeModel::Traits& traits() const { return model_.traits(); }
  const Communicator& comm() const { return comm_; }

  /// If the model throws, this and all later sweeps end in NaN, and error() tells why. Stages are
  /// solved to the "Local Tolerance", or to `looseTolerance` if that is larger. The caller enters
  /// the work in the ledger.
  [[nodiscard]] SweepWork advance(Method method, Sweep sweep, double looseTolerance = 0);
  /// This rank's part of a sweep. Every rank in time calls it, even with no segment.
  void advanceShared(Method method, const Sweep& sweep, double looseTolerance = 0) {
    ledger_->addShared(advance(method, sweep, looseTolerance));
  }
  /// A sweep that every rank in time takes.
  void advanceReplicated(Method method, const Sweep& sweep, double looseTolerance = 0) {
    ledger_->addReplicated(advance(method, sweep, looseTolerance));
  }
  /// ErrorModel::advanceEmbedded(). If the model throws, every lane is stuck.
  void advanceEmbedded(Method method, const Burst& burst);
  const std::string& error() const { return error_; }

  /// The largest size that each component has had in the accepted solution.
  const double* magnitudes() const { return magnitudes_.data(); }
  void noteMagnitudes(const double* sizes);

  /// Shared with the Jacobians, which an operator may keep.
  const std::shared_ptr<WorkLedger>& ledger() const { return ledger_; }
  /// What the sweeps so far have taken, by the model's costs.
  double cost() const { return cost_; }
  void addCost(double cost) { cost_ += cost; }

 private:
  /// False if the model has thrown, now or before.
  template <class Action>
  bool guarded(const Action& action);

  const TimeModel& model_;
  const Communicator& comm_;
  Array magnitudes_;
  std::string error_;
  std::shared_ptr<WorkLedger> ledger_ = std::make_shared<WorkLedger>();
  double cost_ = 0;
};

}  // namespace TimeSchur::Details

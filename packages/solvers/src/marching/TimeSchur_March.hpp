#pragma once

#include <memory>
#include <string>
#include <vector>

#include "marching/TimeSchur_Delivery.hpp"
#include "planning/TimeSchur_DeviceChooser.hpp"
#include "planning/TimeSchur_Planner.hpp"
#include "planning/TimeSchur_WindowControl.hpp"

namespace TimeSchur::Details {

/// Where the steps of a march come from. Each call moves the front, fails the march, or tells its
/// WindowControl why it has done neither.
class Stepping {
 public:
  virtual ~Stepping() = default;
  virtual void stepSequentially() = 0;
  virtual void attemptWindow() = 0;
};

/// The state of one solve, as its front moves from the initial state to the final time. All is
/// collective. Only the constructor throws, InvalidInput; failure is in the result.
class March {
 public:
  March(const std::shared_ptr<const Discretization>& discretization, const Hooks& hooks,
        const std::vector<double>& initialState);

  /// `start` is the MPI_Wtime() at which the solve began.
  Result run(double start);

  const Context& context() const { return context_; }
  const Front& front() const { return front_; }
  Strategy strategy() const { return strategy_; }
  bool isSequential() const { return strategy_ == Strategy::Sequential; }
  bool isOver() const {
    return !failure_.empty() || !stoppedBy_.empty() || front_.time == context_.settings.finalTime();
  }
  /// Whether "Automatic" has chosen by costs, and may choose again.
  bool mayReconsider() const { return mayReconsider_; }
  WindowControl& control() { return control_; }
  DeviceChooser& devices() { return devices_; }
  /// `keepsPoints`: the window does for its own sake.
  Index largestWindow(Strategy strategy, bool keepsPoints = false) const;
  Index largestWindow() const { return largestWindow(strategy_); }
  /// The user's guess from the front to `time`, until a window has failed with it.
  std::optional<Path> userGuess(double time) const;

  void noteIterations(int iterations, const std::vector<Iterate>& history, bool converged);
  void noteInnerIterations(const std::vector<Index>& byLevel);

  /// Moves the front and delivers the points.
  void accept(const Progress& progress);
  void noteErrorEstimate(double error);
  /// What has run, for the result.
  void noteStrategy(Strategy strategy, const std::string& reason);
  void noteStepper(const std::string& name) { result_.stepper = name; }
  /// Only the first warning is kept.
  void warn(const std::string& warning);
  /// Ends the solve at `last`, or fails it, if an event has halted its lane. Before accept().
  void noteHalt(const Checkpoint& last);
  /// Only the first reason is kept.
  void fail(const std::string& reason, Failure kind = Failure::NoSolution);
  /// Fails the solve if the model has thrown on any rank.
  bool modelThrew();
  /// With "Automatic", goes over to sequential stepping once that would have been cheaper, or a
  /// window has found that it `isFaster`.
  void reconsiderStrategy(bool isFaster);

 private:
  void noteFront();
  void noteEvents(const EventLog& log);

  Result summary();

  const Hooks& hooks_;
  Integrator integrator_;
  Context context_;
  Delivery delivery_;
  DeviceChooser devices_;
  WindowControl control_;
  Strategy strategy_;
  bool mayReconsider_;
  Front front_;
  bool trustsUserGuess_ = true;
  std::string failure_;
  std::string stoppedBy_;         // a clause that names the event
  std::vector<Iterate> history_;  // apart, so that a monitor can copy the result cheaply
  Result result_;
};

std::unique_ptr<Stepping> stepOnGrid(March& march);
std::unique_ptr<Stepping> stepFromTolerances(March& march);

}  // namespace TimeSchur::Details

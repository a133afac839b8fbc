#pragma once

#include <optional>
#include <string>

#include "marching/TimeSchur_March.hpp"
#include "planning/TimeSchur_WindowPlan.hpp"

namespace TimeSchur::Details {

/// Decides, under error control, whether the next steps go into a window, and how long that is.
/// It learns from the steps and windows so far. All ranks decide alike.
class WindowChooser {
 public:
  /// The fewest sequential steps along which the decay of a perturbation is measured. They show it
  /// in most problems that have one, and cost little in a long run.
  static constexpr Index shortestProbe = 512;

  /// `march` must outlive this.
  explicit WindowChooser(March& march);

  /// At the latest density of steps.
  double stepsLeft() const { return density_ * timeLeft(); }
  /// The most steps that memory and the "Maximum Number of Time Steps" allow.
  double largestWindow(Strategy strategy) const;

  /// The window that is expected to beat sequential steps of `method`, if any. Collective.
  std::optional<WindowPlan> planIfFaster(Method method, const Path& guess);
  /// A window for a user who asks for one. Extends `guess` by a prediction, unless the last window
  /// has done without. Collective.
  std::optional<WindowPlan> planRequested(Method method, Path& guess);
  /// Why planIfFaster() chose as it did.
  const std::string& reason() const { return reason_; }

  /// Each of these comes before the front moves.
  void noteSteps(double steps, double duration) { density_ = steps / duration; }
  void noteProbe(Path probe) { probe_ = std::move(probe); }
  void noteWindow(bool isComplete, bool hasAdvanced);

 private:
  const Front& front() const { return march_.front(); }
  double timeLeft() const { return settings_.finalTime() - front().time; }
  double affordableSteps() const;
  double stepLimit() const;
  WindowPlan planPastPrediction(const Path& guess) const;
  void chooseDevice(Method method);
  void measureForgetting(Method method, const Path& path);
  std::string explain(double relativeCost) const;

  March& march_;
  const Settings& settings_;
  Integrator& integrator_;
  WindowPlanner planner_;
  double density_ = 0;  // steps in a unit of time, lately
  std::optional<Path> probe_;
  std::optional<Forgetting> forgetting_;
  std::string reason_;
  bool hasIterated_ = false;
};

}  // namespace TimeSchur::Details

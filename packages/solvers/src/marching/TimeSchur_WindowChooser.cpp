#include "marching/TimeSchur_WindowChooser.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "accuracy/TimeSchur_Predictor.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

/// Whether the first 7/8 of the steps cover less than 1/8 of the time. Steps that grow so fast do
/// not predict the density of those to come.
bool isSpeedingUp(const Path& probe) {
  const std::vector<double>& t = probe.times();
  return t[probe.steps() * 7 / 8] - t.front() < (t.back() - t.front()) / 8;
}

double toTwoDigits(double x) {
  const double unit = std::pow(10.0, std::floor(std::log10(x)) - 1);
  return std::round(x / unit) * unit;
}

}  // namespace

WindowChooser::WindowChooser(March& march)
    : march_(march),
      settings_(march.context().settings),
      integrator_(march.context().integrator),
      planner_(integrator_, settings_) {}

double WindowChooser::largestWindow(Strategy strategy) const {
  // Tangents follow the points of each subdomain, and sequential steps may be kept as a probe.
  const bool keepsPoints =
      strategy == Strategy::Sequential || !forgetting_ || !forgetting_->isComplete();
  return static_cast<double>(
      std::min(march_.largestWindow(strategy, keepsPoints), settings_.mostSteps - front().point));
}

/// About 16 times the steps so far. Where the steps collapse, a longer window could cost far more
/// than all before it, and gain nothing.
double WindowChooser::affordableSteps() const {
  return std::min(static_cast<double>(16 * (front().point + shortestProbe)),
                  largestWindow(Strategy::NonlinearSchur));
}

/// On a nonlinear problem, Newton's method from a constant guess is first tried on an eighth of the
/// way.
double WindowChooser::stepLimit() const {
  double steps = stepsLeft() > static_cast<double>(settings_.mostSteps)
                     ? affordableSteps()
                     : largestWindow(Strategy::NonlinearSchur);
  steps = std::min(steps, static_cast<double>(march_.control().limit()));
  if (!forgetting_->isComplete() && !hasIterated_ && !planner_.isAffine())
    steps = std::min(steps, stepsLeft() / 8);
  return std::max(steps, 1.0);
}

WindowPlan WindowChooser::planPastPrediction(const Path& guess) const {
  const double most = stepLimit();
  const double windows = std::ceil(stepsLeft() / most);
  const double end = windows > 1 ? front().time + timeLeft() / windows : settings_.finalTime();
  return planner_.pastThePrediction(guess, end, *forgetting_,
                                    std::min(2 * most, largestWindow(Strategy::NonlinearSchur)));
}

/// A GPU takes only subdomains that forget completely, and whose steps its kernels can judge.
void WindowChooser::chooseDevice(Method method) {
  if (!forgetting_->isComplete() ||
      !integrator_.model().errorModel()->hasEmbeddedEstimate(method, false))
    return march_.devices().chooseHost();
  march_.devices().choose([&] {
    const double steps = std::min(stepsLeft(), stepLimit());
    return std::min(planner_.relativeCost(method, *forgetting_, steps, steps / density_), 1.0) *
           stepsLeft() * planner_.stepCost(method, Tangent::None);
  });
}

void WindowChooser::measureForgetting(Method method, const Path& path) {
  forgetting_ = integrator_.model().forgetting(integrator_, method, path);
  if (forgetting_) agreeOn(*forgetting_, march_.context().comm);
}

std::string WindowChooser::explain(double relativeCost) const {
  std::string reason =
      forgetting_->settles()
          ? text("a change of the state ", forgetting_->isComplete() ? "fades" : "settles",
                 " with a time constant of about ", toTwoDigits(forgetting_->timeConstant))
      : planner_.isAffine()
          ? "the problem is linear"
          : "a change of the state does not fade, so no subdomain can start from a guess";
  if (relativeCost < HUGE_VAL)
    reason += text(", and Nonlinear Schur is expected to take ", toTwoDigits(relativeCost),
                   " of the sequential time");
  return reason;
}

std::optional<WindowPlan> WindowChooser::planIfFaster(Method method, const Path& guess) {
  if (const std::optional<Path> probe = std::exchange(probe_, std::nullopt);
      probe && probe->steps() > 0) {
    forgetting_.reset();
    if (!isSpeedingUp(*probe) && planner_.repaysProbing(method, probe->steps(), stepsLeft()))
      measureForgetting(method, *probe);
  }
  if (!forgetting_) return std::nullopt;

  chooseDevice(method);
  const double steps = std::min(stepsLeft(), stepLimit());
  if (planner_.prefersTangents(method, *forgetting_, steps, steps / density_))
    forgetting_ = Forgetting{};
  const double cost = planner_.relativeCost(method, *forgetting_, steps, steps / density_);
  reason_ = explain(cost);
  if (cost < mostRelativeCost) return planPastPrediction(guess);
  if (!hasIterated_) march_.noteStrategy(Strategy::Sequential, reason_);
  return std::nullopt;
}

std::optional<WindowPlan> WindowChooser::planRequested(Method method, Path& guess) {
  // The guess hardly matters in a window that is 8 memories long.
  const auto isLong = [&] {
    return forgetting_ && forgetting_->settles() &&
           forgetting_->memory(settings_.errorControl->relative) * 8 * density_ <
               std::min(stepsLeft(), stepLimit());
  };
  const auto planLong = [&] {
    chooseDevice(method);
    return planPastPrediction(guess);
  };
  if (isLong()) return planLong();
  march_.devices().chooseHost();

  guess = predictWithoutGrid(integrator_, settings_, front().time, front().state.data(),
                             march_.control().predictorBudget());
  if (guess.steps() == 0) return std::nullopt;
  const double predicted = guess.times().back() - front().time;
  if (density_ == 0) density_ = static_cast<double>(guess.steps()) / predicted;
  forgetting_.reset();
  if (4 * predicted < timeLeft()) measureForgetting(Method::Predictor, guess);
  if (isLong() && 4 * predicted * density_ < stepLimit()) return planLong();
  forgetting_.reset();
  return planner_.withinThePrediction(
      guess, std::min(affordableSteps(), static_cast<double>(march_.control().limit())));
}

void WindowChooser::noteWindow(bool isComplete, bool hasAdvanced) {
  if (!isComplete) forgetting_.reset();
  hasIterated_ = hasIterated_ || hasAdvanced;
}

}  // namespace TimeSchur::Details

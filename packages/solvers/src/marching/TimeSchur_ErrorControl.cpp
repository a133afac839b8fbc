// The march on steps chosen from tolerances. It steps sequentially until a probe shows that windows
// of subdomains would be faster, or the user asks for those.

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "accuracy/TimeSchur_AdaptiveSweep.hpp"
#include "accuracy/TimeSchur_Predictor.hpp"
#include "marching/TimeSchur_AdaptiveWindow.hpp"
#include "marching/TimeSchur_March.hpp"
#include "marching/TimeSchur_Obstacles.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

// Enough to see a start fade in most problems that forget, and too few to matter in a long run.
constexpr Index firstProbe = 512;

/// Whether the steps grow so fast that their density says nothing of those to come.
bool isSpeedingUp(const Path& probe) {
  const std::vector<double>& t = probe.times();
  return t[probe.steps() * 7 / 8] - t.front() < (t.back() - t.front()) / 8;
}

class ErrorControl {
 public:
  explicit ErrorControl(March& march)
      : march_(march),
        context_(march.context()),
        settings_(context_.settings),
        integrator_(context_.integrator),
        planner_(integrator_, settings_),
        sweep_(integrator_, *settings_.errorControl, settings_.longestStep),
        clock_(sweep_.firstClock(front().time, front().state.data(), settings_.finalTime())),
        mustIterate_(!march.isSequential()),
        sequentialUntil_(mustIterate_ ? 0 : firstProbe),
        crawlWatch_(front().time) {}

  void run() {
    while (!march_.isOver()) {
      if (front().point >= settings_.mostSteps) {
        march_.fail(whyTooManySteps(context_, clock_, front()));
      } else if (front().point < sequentialUntil_ || !(mustIterate_ || march_.mayReconsider())) {
        stepSequentially();
      } else if (!solveWindow()) {
        // Probes and failed windows then take an ever smaller part of the time.
        sequentialUntil_ =
            front().point +
            std::max({firstProbe / 2, mustIterate_ ? 0 : 3 * front().point, 3 * sequentialSteps_});
      }
    }
  }

 private:
  const Front& front() const { return march_.front(); }
  double timeLeft() const { return settings_.finalTime() - front().time; }
  double largestWindow(Strategy strategy) const {
    return static_cast<double>(
        std::min(march_.largestWindow(strategy), settings_.mostSteps - front().point));
  }

  /// The last steps before `sequentialUntil_` are kept as a probe. It is a small part of the steps
  /// taken, or of those still to come.
  void stepSequentially() {
    const auto probe = static_cast<Index>(std::clamp<double>(
        std::max(static_cast<double>(sequentialUntil_) / 16, density_ * timeLeft() / 64),
        firstProbe, 32 * firstProbe));
    const Index left = sequentialUntil_ - front().point;
    const bool probes = march_.mayReconsider() && left <= 2 * probe;
    const Index wanted = probes || mustIterate_   ? left
                         : march_.mayReconsider() ? left - probe
                                                  : std::max(3 * front().point, 16 * firstProbe);
    const Index steps = std::min(wanted, static_cast<Index>(largestWindow(Strategy::Sequential)));
    Passage passage(clock_, front().time, settings_.finalTime(), front().state.data(),
                    integrator_.traits().size, probes || context_.storesPoints);
    sweep_.noteSizes(integrator_.magnitudes());
    integrator_.ledger()->addReplicated({sweep_.runAlone(passage, steps)});
    if (march_.modelThrew()) return;
    passage.agree(context_.comm);
    integrator_.noteMagnitudes(sweep_.scale().sizes().data());
    march_.noteHalt(passage.last());
    if (passage.isStuck() && passage.last().halt == Halt::None)
      march_.fail(whyStuck(context_, passage));
    // Rejected steps count towards a stretch.
    sequentialUntil_ -= steps - passage.steps();
    sequentialSteps_ += passage.steps();
    if (probes && !passage.hasArrived()) probe_ = passage.path();
    accept(harvestReplicated(context_, front(), passage));
  }

  /// False if no window is worth trying, or it has gained nothing.
  bool solveWindow() {
    Path guess(front().time, front().state.data(), integrator_.traits().size);
    const std::optional<WindowPlan> plan = mustIterate_ ? planAnyway(guess) : planIfItPays(guess);
    if (march_.modelThrew() || !plan) return false;
    const AdaptiveAttempt attempt = solveAdaptiveWindow(
        context_, front(), clock_, *plan, march_.userGuess(plan->cuts.back()).value_or(guess));
    march_.noteIterations(attempt.iterations, attempt.history, attempt.isComplete);
    if (march_.modelThrew()) return false;
    predictorBudget_ = std::clamp<Index>(
        attempt.isComplete ? predictorBudget_ * 5 / 4 : predictorBudget_ / 2, 16, 1024);
    if (!attempt.isComplete) {
      lastFailure_ = front().point;
      forgetting_.reset();
    }
    if (!attempt.harvest) return false;
    hasIterated_ = true;
    sequentialSteps_ = 0;
    if (!mustIterate_) march_.noteStrategy(Strategy::NonlinearSchur, reason_);
    accept(*attempt.harvest);
    // A new probe follows a failure.
    if (!attempt.isComplete && !mustIterate_) sequentialUntil_ = front().point + firstProbe;
    // A predictor may crawl where the steps themselves would not.
    return 16 * attempt.harvest->tally.steps > static_cast<double>(guess.steps());
  }

  /// Where the steps crawl, a longer window could cost far more than all before it, and gain
  /// nothing.
  double affordableWindow() const {
    return std::min(static_cast<double>(16 * (front().point + firstProbe)),
                    largestWindow(Strategy::NonlinearSchur));
  }

  /// A failure wastes the rest of its window, so the next is at most twice what has been gained
  /// since that one began. On a nonlinear problem, Newton's method from a constant guess is first
  /// tried on an eighth of the way.
  double stepsToRisk(double stepsLeft) const {
    double steps = stepsLeft > static_cast<double>(settings_.mostSteps)
                       ? affordableWindow()
                       : largestWindow(Strategy::NonlinearSchur);
    if (lastFailure_)
      steps = std::min(steps, 2 * static_cast<double>(front().point - *lastFailure_));
    if (!forgetting_->isComplete() && !hasIterated_ && !planner_.isAffine())
      steps = std::min(steps, stepsLeft / 8);
    return std::max(steps, 1.0);
  }

  WindowPlan planPastPrediction(const Path& guess) const {
    const double stepsLeft = density_ * timeLeft();
    const double most = stepsToRisk(stepsLeft);
    const double windows = std::ceil(stepsLeft / most);
    const double end = windows > 1 ? front().time + timeLeft() / windows : settings_.finalTime();
    return planner_.pastThePrediction(guess, end, *forgetting_,
                                      std::min(2 * most, largestWindow(Strategy::NonlinearSchur)));
  }

  void measureForgetting(Method method, const Path& path) {
    forgetting_ = integrator_.model().forgetting(integrator_, method, path);
    if (forgetting_) agreeOn(*forgetting_, context_.comm);
  }

  std::optional<WindowPlan> planIfItPays(const Path& guess) {
    const double stepsLeft = density_ * timeLeft();
    const Method method = clock_.took;
    if (const std::optional<Path> probe = std::exchange(probe_, std::nullopt);
        probe && probe->steps() > 0) {
      forgetting_.reset();
      if (!isSpeedingUp(*probe) && planner_.repaysProbing(method, probe->steps(), stepsLeft))
        measureForgetting(method, *probe);
    }
    if (!forgetting_) return std::nullopt;
    const double steps = std::min(stepsLeft, stepsToRisk(stepsLeft));
    if (planner_.prefersTangents(method, *forgetting_, steps, steps / density_))
      forgetting_ = Forgetting{};
    const double cost = planner_.relativeCost(method, *forgetting_, steps, steps / density_);
    reason_ = forgetting_->settles()
                  ? text("a change of the state ", forgetting_->isComplete() ? "fades" : "settles",
                         " with a time constant of about ", rounded(forgetting_->timeConstant))
              : planner_.isAffine()
                  ? "the problem is linear"
                  : "a change of the state does not fade, so no subdomain can start from a guess";
    if (cost < HUGE_VAL)
      reason_ += text(", and Nonlinear Schur is expected to take ", rounded(cost),
                      " of the sequential time");
    if (cost < WindowPlanner::mostRelativeCost) return planPastPrediction(guess);
    if (!hasIterated_) march_.noteStrategy(Strategy::Sequential, reason_);
    return std::nullopt;
  }

  /// Extends `guess` by a prediction, unless the last window has done without.
  std::optional<WindowPlan> planAnyway(Path& guess) {
    const auto isLong = [&] {
      return forgetting_ && forgetting_->settles() &&
             forgetting_->memory(settings_.errorControl->relative) * 8 * density_ <
                 std::min(density_ * timeLeft(), stepsToRisk(density_ * timeLeft()));
    };
    if (isLong()) return planPastPrediction(guess);
    guess = predictWithoutGrid(integrator_, settings_, front().time, front().state.data(),
                               predictorBudget_);
    if (guess.steps() == 0) return std::nullopt;
    const double predicted = guess.times().back() - front().time;
    if (density_ == 0) density_ = static_cast<double>(guess.steps()) / predicted;
    forgetting_.reset();
    if (4 * predicted < timeLeft()) measureForgetting(Method::Predictor, guess);
    if (isLong() && 4 * predicted * density_ < stepsToRisk(density_ * timeLeft()))
      return planPastPrediction(guess);
    forgetting_.reset();
    return planner_.withinThePrediction(guess, affordableWindow());
  }

  static double rounded(double x) {
    const double unit = std::pow(10.0, std::floor(std::log10(x)) - 1);
    return std::round(x / unit) * unit;
  }

  void accept(const Harvest& harvest) {
    const StepTally& tally = harvest.tally;
    const double reached = harvest.progress.front.time;
    if (tally.steps > 0) {
      density_ = tally.steps / (reached - front().time);
      march_.noteErrorEstimate(tally.largestError);
      nameStepper(tally);
    }
    if (tally.regrown >= 0) march_.warn(regrowthWarning(context_, tally));
    clock_ = harvest.clock;
    march_.accept(harvest.progress);
    if (!march_.isOver()) march_.fail(crawlWatch_.verdict(context_, tally, clock_, front()));
  }

  void nameStepper(const StepTally& tally) {
    std::string names;
    for (std::size_t k = 0; k < stepsBy_.size(); ++k) {
      stepsBy_[k] += tally.stepsBy[k];
      if (stepsBy_[k] > 0)
        names += (names.empty() ? "" : " and ") +
                 integrator_.model().errorModel()->nameOf(controlledMethods[k]);
    }
    march_.noteStepper(names);
  }

  March& march_;
  const Context& context_;
  const Settings& settings_;
  Integrator& integrator_;
  WindowPlanner planner_;
  AdaptiveSweep sweep_;  // for the sequential steps
  Checkpoint clock_;     // at the front
  bool mustIterate_;
  bool hasIterated_ = false;
  double density_ = 0;  // steps in a unit of time, lately

  Index sequentialUntil_;
  Index sequentialSteps_ = 0;  // since the last window
  std::optional<Path> probe_;
  std::optional<Forgetting> forgetting_;
  std::string reason_;
  std::optional<Index> lastFailure_;  // the point at which that window began
  Index predictorBudget_ = 128;

  decltype(StepTally::stepsBy) stepsBy_ = {};
  CrawlWatch crawlWatch_;
};

}  // namespace

void marchWithErrorControl(March& march) { ErrorControl(march).run(); }

}  // namespace TimeSchur::Details

// Steps chosen from tolerances. They are sequential until a probe shows that windows
// of subdomains would be faster, or the user asks for those.

#include <algorithm>
#include <optional>

#include "accuracy/TimeSchur_AdaptiveSweep.hpp"
#include "accuracy/TimeSchur_Shares.hpp"
#include "marching/TimeSchur_AdaptiveWindow.hpp"
#include "marching/TimeSchur_March.hpp"
#include "marching/TimeSchur_StepDiagnosis.hpp"
#include "marching/TimeSchur_WindowChooser.hpp"
#include "nonlinear/TimeSchur_OuterIteration.hpp"

namespace TimeSchur::Details {
namespace {

constexpr Index shortestProbe = WindowChooser::shortestProbe;

class ErrorControl : public Stepping {
 public:
  explicit ErrorControl(March& march)
      : march_(march),
        context_(march.context()),
        settings_(context_.settings),
        integrator_(context_.integrator),
        control_(march.control()),
        chooser_(march),
        sweep_(integrator_, *settings_.errorControl, settings_.longestStep),
        checkpoint_(
            sweep_.firstCheckpoint(front().time, front().state.data(), settings_.finalTime())),
        mustIterate_(!march.isSequential()),
        smallSteps_(front().time) {
    Work work;
    findShares(integrator_, front().time, front().state.data(), settings_.finalTime(), work);
    integrator_.ledger()->addReplicated({work});
    if (!mustIterate_) control_.probe(shortestProbe);
  }

  /// The last steps before a window are kept as a probe: 1/16 of the steps so far or 1/64 of those
  /// to come, whichever is more.
  void stepSequentially() override {
    if (hasTooManySteps()) return;
    const Index left = control_.sequentialSteps();
    const auto probe = static_cast<Index>(std::clamp<double>(
        std::max(static_cast<double>(front().point + left) / 16, chooser_.stepsLeft() / 64),
        shortestProbe, 32 * shortestProbe));
    const bool probes = march_.mayReconsider() && left <= 2 * probe;
    const Index wanted = probes || mustIterate_   ? left
                         : march_.mayReconsider() ? left - probe
                                                  : std::max(3 * front().point, 16 * shortestProbe);
    const Index steps =
        std::min(wanted, static_cast<Index>(chooser_.largestWindow(Strategy::Sequential)));
    const AdaptiveSegment segment(checkpoint_, front().time, settings_.finalTime(),
                                  front().state.data(), integrator_.traits().size,
                                  probes || context_.storesPoints);
    sweep_.noteSizes(integrator_.magnitudes());
    integrator_.ledger()->addReplicated({sweep_.runAlone(segment, steps)});
    if (march_.modelThrew()) return;
    segment.agree(context_.comm);
    integrator_.noteMagnitudes(sweep_.scale().sizes().data());
    march_.noteHalt(segment.last());
    if (segment.isStuck() && segment.last().halt == Halt::None)
      march_.fail(whyStuck(context_, segment));
    control_.steppedSequentially(segment.steps(), steps - segment.steps());
    if (probes && !segment.hasReachedEnd()) chooser_.noteProbe(segment.path());
    accept(collectReplicated(context_, front(), segment));
  }

  void attemptWindow() override {
    if (!hasTooManySteps() && !solveWindow())
      control_.pause(std::max(shortestProbe / 2, mustIterate_ ? 0 : 3 * front().point));
  }

 private:
  const Front& front() const { return march_.front(); }

  bool hasTooManySteps() {
    if (front().point < settings_.mostSteps) return false;
    march_.fail(whyTooManySteps(context_, checkpoint_, front()));
    return true;
  }

  /// False if no window is worth trying, or it has gained nothing.
  bool solveWindow() {
    Path guess(front().time, front().state.data(), integrator_.traits().size);
    const std::optional<WindowPlan> plan =
        mustIterate_ ? chooser_.planRequested(checkpoint_.choice.method(), guess)
                     : chooser_.planIfFaster(checkpoint_.took, guess);
    if (march_.modelThrew() || !plan) return false;
    const AdaptiveAttempt attempt = solveAdaptiveWindow(
        context_, front(), checkpoint_, *plan, march_.userGuess(plan->cuts.back()).value_or(guess));
    march_.noteIterations(attempt.iterations, attempt.history, attempt.isComplete);
    if (march_.modelThrew()) return false;
    const Index gained = attempt.accepted ? attempt.accepted->tally.steps : 0;
    if (attempt.isComplete) {
      control_.succeeded(gained, convergesFast(attempt.iterations, settings_.nonlinear),
                         plan->endsWithPrediction);
    } else {
      control_.failed(static_cast<Index>(plan->steps), gained, gained);
    }
    chooser_.noteWindow(attempt.isComplete, attempt.accepted.has_value());
    if (!attempt.accepted) return false;
    if (!mustIterate_) march_.noteStrategy(Strategy::NonlinearSchur, chooser_.reason());
    accept(*attempt.accepted);
    // A new probe follows a failure.
    if (!attempt.isComplete && !mustIterate_) control_.probe(shortestProbe);
    // A window that gains less than 1/16 of the predictor's steps did not repay the prediction.
    return 16 * gained > guess.steps();
  }

  void accept(const AcceptedSteps& accepted) {
    const StepTally& tally = accepted.tally;
    const double reached = accepted.progress.front.time;
    if (tally.steps > 0) {
      chooser_.noteSteps(static_cast<double>(tally.steps), reached - front().time);
      march_.noteErrorEstimate(tally.largestError);
      nameStepper(tally);
    }
    if (tally.regrown >= 0) march_.warn(regrowthWarning(context_, tally));
    checkpoint_ = accepted.checkpoint;
    march_.accept(accepted.progress);
    if (!march_.isOver())
      march_.fail(smallSteps_.reasonToStop(context_, tally, checkpoint_, front()));
  }

  void nameStepper(const StepTally& tally) {
    std::string names;
    accepted_.join(tally);
    for (const Method method : controlledMethods) {
      if (accepted_.stepsBy[static_cast<int>(method)] > 0)
        names += (names.empty() ? "" : " and ") + integrator_.model().errorModel()->nameOf(method);
    }
    march_.noteStepper(names);
  }

  March& march_;
  const Context& context_;
  const Settings& settings_;
  Integrator& integrator_;
  WindowControl& control_;
  WindowChooser chooser_;
  AdaptiveSweep sweep_;    // for the sequential steps
  Checkpoint checkpoint_;  // at the front
  bool mustIterate_;

  StepTally accepted_;
  SmallStepMonitor smallSteps_;
};

}  // namespace

std::unique_ptr<Stepping> stepFromTolerances(March& march) {
  return std::make_unique<ErrorControl>(march);
}

}  // namespace TimeSchur::Details

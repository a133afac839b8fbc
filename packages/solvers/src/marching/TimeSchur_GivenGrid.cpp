// Steps on a grid that the user gave: predict, iterate, keep what converged.

#include <algorithm>

#include "marching/TimeSchur_EventsOnGrid.hpp"
#include "marching/TimeSchur_March.hpp"
#include "marching/TimeSchur_SequentialStepping.hpp"
#include "marching/TimeSchur_WindowSolve.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

/// The decay of a perturbation along `prediction`; none unless `endTime` is over 8 memories away.
Forgetting usefulForgetting(const March& march, const Path& prediction, double endTime) {
  const Context& context = march.context();
  const NonlinearSettings& settings = context.settings.nonlinear;
  if (settings.strategy == Strategy::NewtonSchur || settings.schurLevel > 1 ||
      context.comm.min(prediction.steps()) == 0)
    return {};
  Forgetting found = context.integrator.model()
                         .forgetting(context.integrator, Method::Predictor, prediction)
                         .value_or(Forgetting{});
  agreeOn(found, context.comm);
  const double memory = found.memory(std::max(settings.relativeTolerance, 1e-13));
  return 8 * memory < endTime - march.front().time ? found : Forgetting{};
}

/// A guess for the next `steps` steps, which it shortens to what can be predicted, unless the
/// problem forgets its start so soon that the guess does not matter.
Path guessAhead(const March& march, const WindowControl& control, Index& steps,
                Forgetting& forgetting) {
  const Context& context = march.context();
  const NonlinearSettings& settings = context.settings.nonlinear;
  const TimeGrid& grid = context.settings.grid;
  const Front& front = march.front();
  const double endTime = grid.time(front.point + steps);
  Path path(front.time, front.state.data(), context.integrator.traits().size);
  if (context.integrator.traits().isLinear) return path;
  if (std::optional<Path> given = march.userGuess(endTime)) return *given;
  if (!settings.predictsGuess) return path;

  context.integrator.model().predict(
      context.integrator, grid, endTime,
      settings.adaptsWindows ? control.predictorBudget() : steps + 64, path);
  if (settings.adaptsWindows) {
    // A little past a failed prediction, since the real steps may get through.
    const Index covered = context.comm.min(grid.pointAtOrBefore(path.times().back())) - front.point;
    if (8 * covered < steps) forgetting = usefulForgetting(march, path, endTime);
    if (!forgetting.settles()) steps = std::min(steps, covered + 8);
  }
  return path;
}

class GivenGrid : public Stepping {
 public:
  explicit GivenGrid(March& march)
      : march_(march),
        context_(march.context()),
        control_(march.control()),
        checkpoint_{{0, 0, {context_.settings.finalTime() - march.front().time}}, MethodChoice()} {}

  void stepSequentially() override {
    if (!context_.integrator.schedule().events().empty())
      return stepPastEvents(march_, checkpoint_);
    const Index steps = std::min({march_.isSequential() ? stepsLeft() : control_.sequentialSteps(),
                                  march_.largestWindow(), stepsLeft()});
    const Progress progress = Details::stepSequentially(context_, march_.front(), steps);
    if (march_.modelThrew()) return;
    control_.steppedSequentially(steps);
    march_.fail(progress.failure);
    march_.accept(progress);
  }

  void attemptWindow() override {
    const Front& front = march_.front();
    const Index allowed = std::min({control_.limit(), march_.largestWindow(), stepsLeft()});
    Index steps = allowed;
    Forgetting forgetting;
    const Path guess = guessAhead(march_, control_, steps, forgetting);
    const Attempt attempt = solveWindow(
        context_, {march_.strategy(), front, steps, guess, control_.wantsDamping(), forgetting});
    const Progress& progress = attempt.progress;
    march_.noteInnerIterations(attempt.innerIterations);
    march_.noteIterations(attempt.iterations, attempt.history, progress.failure.empty());
    if (march_.modelThrew()) return;
    if (progress.failure.empty()) {
      control_.succeeded(steps, attempt.convergedFast, steps < allowed);
    } else if (context_.settings.nonlinear.adaptsWindows) {
      control_.failed(steps, progress.front.point - front.point, attempt.finiteSteps);
    } else {
      march_.fail(
          text(progress.failure, ". \"Windows\" is \"None\", so no shorter span was tried"));
    }
    march_.accept(progress);
    march_.reconsiderStrategy(attempt.prefersSequential);
  }

 private:
  Index stepsLeft() const { return context_.settings.grid.steps() - march_.front().point; }

  March& march_;
  const Context& context_;
  WindowControl& control_;
  Checkpoint checkpoint_;  // at the front, if there are events
};

}  // namespace

std::unique_ptr<Stepping> stepOnGrid(March& march) { return std::make_unique<GivenGrid>(march); }

}  // namespace TimeSchur::Details

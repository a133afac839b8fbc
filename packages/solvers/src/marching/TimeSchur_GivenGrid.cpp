// The march over a grid that the user gave: predict, iterate, keep what converged.

#include <algorithm>

#include "marching/TimeSchur_March.hpp"
#include "marching/TimeSchur_SequentialStepping.hpp"
#include "marching/TimeSchur_WindowControl.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

void stepAhead(March& march, Index steps) {
  const Progress progress = stepSequentially(march.context(), march.front(), steps);
  if (march.modelThrew()) return;
  march.fail(progress.failure);
  march.accept(progress);
}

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

void attemptWindow(March& march, WindowControl& control, Index steps) {
  const Settings& settings = march.context().settings;
  Forgetting forgetting;
  const Path guess = guessAhead(march, control, steps, forgetting);
  const Attempt attempt = march.attempt(steps, guess, control.wantsDamping(), forgetting);
  if (march.modelThrew()) return;

  const Progress& progress = attempt.progress;
  if (progress.failure.empty()) {
    control.succeeded(steps, attempt.convergedFast);
  } else if (settings.nonlinear.adaptsWindows) {
    control.failed(steps, progress.front.point - march.front().point, attempt.finiteSteps);
  } else {
    march.fail(text(progress.failure, ". \"Windows\" is \"None\", so no shorter span was tried"));
  }
  march.accept(progress);
  march.reconsiderStrategy();
}

}  // namespace

void marchOnGivenGrid(March& march) {
  WindowControl control(march.largestWindow());
  while (!march.isOver()) {
    const Index remaining = march.context().settings.grid.steps() - march.front().point;
    const Index sequential =
        march.isSequential() ? march.largestWindow() : control.takeSequentialSteps();
    if (sequential > 0) {
      stepAhead(march, std::min(sequential, remaining));
    } else {
      attemptWindow(march, control, std::min(control.limit(), remaining));
    }
  }
}

}  // namespace TimeSchur::Details

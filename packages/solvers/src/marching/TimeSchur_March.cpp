#include "TimeSchur_March.hpp"

#include <algorithm>

#include "TimeSchur_Message.hpp"
#include "TimeSchur_Planner.hpp"
#include "TimeSchur_SequentialStepping.hpp"
#include "TimeSchur_WindowControl.hpp"
#include "TimeSchur_WindowSolve.hpp"

namespace TimeSchur::Details {
namespace {

class March {
 public:
  March(const Context& context, const Destinations& destinations,
        const std::vector<double>& initialState)
      : context_(context),
        grid_(context.settings.grid),
        model_(context.integrator.model()),
        destinations_(destinations),
        plan_(chooseStrategy(context.settings, model_, context.comm.size())),
        control_(largestWindow(context.settings, plan_.strategy, model_, context.comm.size(),
                               context.storesPoints && !destinations.keepsTrajectory)) {
    for (int back = 0; back < context.settings.scheme.history; ++back) {
      front_.state.insert(front_.state.end(), initialState.begin(), initialState.end());
    }
    context.integrator.noteMagnitudes(initialState.data());
  }

  Result run() {
    const double start = MPI_Wtime();
    while (front_.point < grid_.steps() && failure_.empty()) {
      const Index sequential = plan_.strategy == Strategy::Sequential
                                   ? control_.limit()
                                   : control_.takeSequentialSteps();
      if (sequential > 0) {
        step(std::min(sequential, remaining()));
      } else {
        attemptWindow();
      }
    }
    if (front_.point == 0 && context_.storesPoints) deliver({0, 1}, initialPoint());
    result_.solveSeconds = MPI_Wtime() - start - observerSeconds_;
    return summary();
  }

 private:
  Index remaining() const { return grid_.steps() - front_.point; }

  void step(Index steps) {
    const Progress progress = stepSequentially(context_, front_, steps);
    if (modelThrew()) return;
    result_.sequentialSteps += progress.front.point - front_.point;
    failure_ = progress.failure;
    context_.integrator.noteMagnitudes(progress.front.state.data());
    advance(progress, {steps});
  }

  void attemptWindow() {
    const NonlinearSettings& settings = context_.settings.nonlinear;
    Index steps = std::min(control_.limit(), remaining());
    Prediction prediction(grid_, front_.point, front_.state.data(), model_.size);
    if (settings.predictsGuess && !model_.isLinear) {
      const Index budget = settings.adaptsWindows ? control_.predictorBudget() : steps + 64;
      const Index covered =
          prediction.extend(context_.integrator, front_.point + steps, budget) - front_.point;
      // A little past a failed prediction, since the real steps may get through.
      if (settings.adaptsWindows) steps = std::min(steps, context_.comm.min(covered) + 8);
    }

    const Attempt attempt = solveWindow(context_, plan_.strategy, front_, steps, prediction);
    result_.nonlinearIterations += attempt.iterations;
    for (Iterate iterate : attempt.history) {
      iterate.window = result_.windows;
      if (result_.history.size() < longestHistory) result_.history.push_back(iterate);
    }
    if (modelThrew()) return;

    const Progress& progress = attempt.progress;
    if (progress.failure.empty()) {
      control_.succeeded(steps, attempt.history.back().iteration);
    } else if (settings.adaptsWindows) {
      control_.failed(steps, progress.front.point - front_.point, attempt.finiteSteps);
    } else {
      failure_ = text(progress.failure, ". \"Windows\" is \"None\", so no shorter span was tried");
    }
    advance(progress, attempt.levels);
  }

  bool modelThrew() {
    const std::string error = context_.comm.firstMessage(context_.integrator.error());
    if (!error.empty()) failure_ = "the model threw: " + error;
    return !error.empty();
  }

  void advance(const Progress& progress, const std::vector<Index>& levels) {
    const bool moves = progress.front.point > front_.point;
    if ((moves || !failure_.empty()) && (result_.levels.empty() || levels[0] > result_.levels[0])) {
      result_.levels = levels;
    }
    if (!moves) return;
    const Interval points{front_.point == 0 ? 0 : front_.point + 1, progress.front.point + 1};
    front_ = progress.front;
    ++result_.windows;
    if (context_.storesPoints) deliver(points, progress.points);
  }

  StoredPoints initialPoint() const {
    const PointValues state(1, model_.size);
    std::copy_n(front_.state.data(), model_.size, state.data());
    return {{0, context_.comm.rank() == 0 ? 1 : 0}, state.data(), state};
  }

  Trajectory trajectoryOf(const Interval& points, std::vector<StoredPoints> pieces) const {
    return Trajectory(std::make_shared<TrajectoryData>(
        TrajectoryData{context_.comm, grid_, model_.size, points, std::move(pieces)}));
  }

  void deliver(const Interval& points, const StoredPoints& own) {
    std::vector<StoredPoints> pieces;
    if (!own.points.empty()) pieces.push_back(own);
    if (destinations_.keepsTrajectory) kept_.insert(kept_.end(), pieces.begin(), pieces.end());
    if (!destinations_.observer) return;
    const double start = MPI_Wtime();
    const std::string error = context_.comm.firstMessage(
        messageOf([&] { destinations_.observer(trajectoryOf(points, pieces)); }));
    if (failure_.empty()) failure_ = error;
    observerSeconds_ += MPI_Wtime() - start;
  }

  Result summary() {
    result_.converged = failure_.empty();
    result_.finalTime = grid_.time(front_.point);
    result_.finalState.assign(front_.state.begin(), front_.state.begin() + model_.size);
    result_.message = result_.converged
                          ? text("Solved ", grid_.steps(), " steps to t = ", result_.finalTime, ".")
                          : text("Stopped at t = ", result_.finalTime, ": ", failure_,
                                 failure_.back() == '.' ? "" : ".");
    result_.strategy = nameOf(plan_.strategy);
    result_.strategyReason = plan_.reason;
    result_.steps = grid_.steps();
    result_.simdWidth = plan_.strategy == Strategy::Sequential ? 1 : model_.vectorWidth;
    double slowest[] = {result_.solveSeconds,
                        static_cast<double>(context_.integrator.criticalPathSteps())};
    context_.comm.max(slowest, 2);
    result_.solveSeconds = slowest[0];
    result_.criticalPathSteps = static_cast<Index>(slowest[1]);
    if (destinations_.keepsTrajectory) {
      result_.trajectory = std::make_shared<Trajectory>(trajectoryOf({0, front_.point + 1}, kept_));
    }
    return result_;
  }

  static constexpr std::size_t longestHistory = 100000;

  const Context& context_;
  const TimeGrid& grid_;
  const ModelInfo& model_;
  const Destinations& destinations_;
  Plan plan_;
  WindowControl control_;
  Front front_;
  std::string failure_;
  std::vector<StoredPoints> kept_;
  double observerSeconds_ = 0;
  Result result_;
};

}  // namespace

Result march(const Communicator& comm, const Settings& settings,
             const std::shared_ptr<const Propagator>& propagator, const Destinations& destinations,
             const std::vector<double>& initialState) {
  Integrator integrator(propagator, settings.nonlinear.localTolerance);
  const Context context{comm, settings, integrator,
                        destinations.keepsTrajectory || destinations.observer != nullptr};
  return March(context, destinations, initialState).run();
}

}  // namespace TimeSchur::Details

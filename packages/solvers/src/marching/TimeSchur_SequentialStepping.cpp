#include "marching/TimeSchur_SequentialStepping.hpp"

#include <algorithm>

#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

const char* reasonFor(StepFailure cause) {
  switch (cause) {
    case StepFailure::Singular:
      return "the matrix of its implicit equation is singular";
    case StepFailure::SpatialSolver:
      return "the linear solver in space does not converge, or its matrix is singular";
    case StepFailure::NotConverged:
      return "Newton's iteration finds no solution of its implicit equation; the solution may blow "
             "up there, the step may be too large, or the model's own Jacobian may be wrong";
    case StepFailure::RoundOff:
      return "the model is so stiff that an explicit stage leaves too few digits of the state; "
             "take a stepper whose stages are all implicit";
    default:
      return "the model or the solution is not finite (NaN or overflow)";
  }
}

std::string describe(const Stop& stop, const Context& context, const double* state) {
  const Settings& settings = context.settings;
  const double from = settings.grid.time(stop.step), to = settings.grid.time(stop.step + 1);
  const std::string notFinite =
      stop.cause == StepFailure::NotFinite
          ? context.integrator.model().whatIsNotFinite(from, to - from, state)
          : "";
  return text("the step from t = ", settings.signedTime(from), " to ", settings.signedTime(to),
              " fails: ", reasonFor(stop.cause), notFinite.empty() ? "" : "; ", notFinite);
}

}  // namespace

Progress stepSequentially(const Context& context, const Front& front, Index steps) {
  const Communicator& comm = context.comm;
  const int size = context.integrator.traits().size;
  const int width = static_cast<int>(front.state.size());
  const PointValues states(2, width);
  std::copy_n(front.state.data(), width, states.at(0));
  const PointValues trajectory =
      context.storesPoints ? PointValues(steps + 1, size) : PointValues();
  const auto stop = allocate<Stop>("stop", 1);

  Sweep sweep;
  sweep.segments = 1;
  sweep.grid = context.settings.grid;
  sweep.firstStep = front.point;
  sweep.stride = steps;
  sweep.endStep = front.point + steps;
  sweep.starts = states.at(0);
  sweep.ends = states.at(1);
  sweep.stops = stop.data();
  if (context.storesPoints) sweep.trajectory = trajectory.at(1);
  context.integrator.advanceReplicated(Method::Stepper, sweep);

  Progress progress{sweep.grid, front, {steps}, true, {}, {}};
  const Index reached = comm.min(stop(0).step);
  if (reached < sweep.endStep) {
    const Stop failed = stop(0);
    sweep.endStep = reached;  // again, for the last good state
    if (reached > front.point) context.integrator.advanceReplicated(Method::Stepper, sweep);
    progress.failure = comm.firstMessage(
        failed.step == reached ? describe(failed, context, states.at(reached > front.point ? 1 : 0))
                               : "");
    if (reached == front.point) return progress;
  }
  comm.broadcast(states.at(1), width, 0);
  progress.front = {reached, sweep.grid.time(reached), {states.at(1), states.at(2)}};
  if (!context.storesPoints) return progress;

  std::copy_n(front.state.data(), size, trajectory.at(0));
  const Index skipped = front.point == 0 ? 0 : 1;
  const Interval points{front.point + skipped, reached + 1};
  progress.points = comm.size() == 1
                        ? StoredPoints{points, trajectory.at(skipped), trajectory}
                        : shareOf(comm, trajectory.at(skipped), points.begin, points.size(), size);
  return progress;
}

}  // namespace TimeSchur::Details

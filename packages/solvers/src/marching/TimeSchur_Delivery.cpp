#include "marching/TimeSchur_Delivery.hpp"

#include <algorithm>

#include <utility>

#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

Delivery::Delivery(std::shared_ptr<const Discretization> discretization, const Hooks& hooks)
    : discretization_(std::move(discretization)),
      hooks_(hooks),
      kept_{discretization_, discretization_->settings.grid, {}, {}, {}} {
  kept_.isOneSided = hooks.schedule.hasSwitches();
}

template <class Call>
std::string Delivery::callUser(const Call& call) {
  const double start = MPI_Wtime();
  std::string error = discretization_->comm.firstMessage(messageOf(call));
  seconds_ += MPI_Wtime() - start;
  return error;
}

std::string Delivery::deliver(const Front& from, const Progress& progress) {
  if (!hooks_.wantsPoints()) return {};
  TrajectoryData window{discretization_,
                        progress.grid,
                        {from.point == 0 ? 0 : from.point + 1, progress.front.point + 1},
                        {},
                        {}};
  window.methods = progress.methods;
  window.isOneSided = kept_.isOneSided;
  if (from.point > 0) window.before.assign(from.state.begin(), from.state.begin() + window.size());
  if (!progress.points.points.empty()) window.pieces.push_back(progress.points);

  if (hooks_.keepsTrajectory) {
    kept_.points.end = window.points.end;
    kept_.methods.insert(kept_.methods.end(), window.methods.begin(), window.methods.end());
    kept_.pieces.insert(kept_.pieces.end(), window.pieces.begin(), window.pieces.end());
    if (discretization_->settings.errorControl || !hooks_.schedule.events().empty()) {
      for (Index point = window.points.begin; point < window.points.end; ++point)
        keptTimes_.push_back(window.grid.time(point));
    }
  }
  if (hooks_.listener) {
    std::string error = callUser([&] { hooks_.listener(window, progress.events.first); });
    if (!error.empty()) return error;
  }
  if (!hooks_.observer) return {};
  return callUser(
      [&] { hooks_.observer(Trajectory(std::make_shared<TrajectoryData>(std::move(window)))); });
}

Delivery::Answer Delivery::askMonitor(const Result& soFar) {
  if (!hooks_.monitor) return {};
  Answer answer;
  answer.error = callUser([&] { answer.goesOn = hooks_.monitor(soFar); });
  answer.goesOn = discretization_->comm.all(answer.goesOn);
  return answer;
}

std::shared_ptr<const Trajectory> Delivery::kept() const {
  if (!hooks_.keepsTrajectory) return nullptr;
  auto data = std::make_shared<TrajectoryData>(kept_);
  if (!keptTimes_.empty()) data->grid = TimeGrid::byPoints(keptTimes_);
  return std::make_shared<Trajectory>(Trajectory(data));
}

}  // namespace TimeSchur::Details

#include "periodic/TimeSchur_Excursion.hpp"

namespace TimeSchur::Details {

void Excursion::add(const TrajectoryData& window, const std::vector<Firing>& firings) {
  for (const StoredPoints& piece : window.pieces) {
    for (Index k = 0; k < piece.points.size(); ++k) {
      const double* state = piece.states + k * window.size();
      for (int i = 0; i < size(); ++i) {
        highest_[i] = std::max(highest_[i], state[i]);
        lowestNegated_[i] = std::max(lowestNegated_[i], -state[i]);
      }
    }
  }
  for (Index step = std::max<Index>(window.points.begin - 1, 0); step < window.points.end - 1;
       ++step)
    longestStep_ = std::max(longestStep_, window.grid.stepSize(step));
  for (const Firing& firing : firings) firingTimes_.push_back(firing.time);
}

void Excursion::gather(const Communicator& comm) {
  comm.maxInTime(highest_.data(), size());
  comm.maxInTime(lowestNegated_.data(), size());
}

}  // namespace TimeSchur::Details

#include "TimeSchur_Trajectory.hpp"

#include <algorithm>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Message.hpp"
#include "TimeSchur_TrajectoryData.hpp"

namespace TimeSchur {
namespace {

void checkPoint(const Details::Interval& points, Index point) {
  if (point >= points.begin && point < points.end) return;
  throw InvalidInput(Details::text("Point ", point,
                                   " is outside this trajectory, which has points ", points.begin,
                                   " to ", points.end - 1, "."));
}

}  // namespace

Trajectory::Trajectory(std::shared_ptr<const Details::TrajectoryData> data)
    : data_(std::move(data)) {}

int Trajectory::size() const { return data_->size; }
Index Trajectory::firstPoint() const { return data_->points.begin; }
Index Trajectory::lastPoint() const { return data_->points.end - 1; }

double Trajectory::time(Index point) const {
  checkPoint(data_->points, point);
  return data_->grid.time(point);
}

std::vector<Trajectory::Piece> Trajectory::localPieces() const {
  std::vector<Piece> pieces;
  for (const Details::StoredPoints& stored : data_->pieces) {
    pieces.push_back({stored.points.begin, stored.points.size(), stored.states});
  }
  return pieces;
}

std::vector<double> Trajectory::state(Index point) const {
  checkPoint(data_->points, point);
  std::vector<double> state(size(), 0.0);
  for (const Details::StoredPoints& stored : data_->pieces) {
    if (point < stored.points.begin || point >= stored.points.end) continue;
    std::copy_n(stored.states + (point - stored.points.begin) * size(), size(), state.begin());
  }
  data_->comm.sum(state.data(), size());
  return state;
}

}  // namespace TimeSchur

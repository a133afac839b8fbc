#include "TimeSchur_Trajectory.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "marching/TimeSchur_TrajectoryData.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur {
namespace {

void checkPoint(const Details::Interval& points, Index point) {
  if (point >= points.begin && point < points.end) return;
  throw InvalidInput(Details::text("Point ", point,
                                   " is outside this trajectory, which has points ", points.begin,
                                   " to ", points.end - 1, "."));
}

std::vector<double> joined(const Details::TrajectoryData& data, const std::vector<double>& part) {
  return data.discretization->comm.joinInSpace(part.data(), static_cast<int>(part.size()));
}

/// Leaves the step's dense output in `data`, if it has one.
void interpolate(const Details::TrajectoryData& data, Index step, double t,
                 std::vector<double>& state) {
  const Details::TimeModel& model = *data.discretization->model;
  const Details::StepSpan span{data.grid.time(step), data.grid.time(step + 1), data.isOneSided};
  const auto later = Details::firstChangeAfter(data.methods, step);
  if (later != data.methods.begin() && data.discretization->settings.errorControl)
    data.denseOutput = model.errorModel()->denseOutput((later - 1)->method, span, state);
  if (data.denseOutput) {
    state = data.denseOutput->at(t);
  } else {
    model.interpolate(span, t, state);
  }
}

std::vector<double> stepInto(const Details::TrajectoryData& data, Index step,
                             std::vector<double> state, double t) {
  const Details::Discretization& source = *data.discretization;
  const double from = data.grid.time(step);
  const bool threw = !Details::messageOf([&] { interpolate(data, step, t, state); }).empty();
  if (!source.comm.all(!threw && Details::allFinite(state.data(), data.size()))) {
    data.denseOutput.reset();
    throw std::runtime_error(Details::text("The state at t = ", source.settings.signedTime(t),
                                           " cannot be interpolated: the step to it from t = ",
                                           source.settings.signedTime(from), " fails."));
  }
  return state;
}

}  // namespace

Trajectory::Trajectory(std::shared_ptr<const Details::TrajectoryData> data)
    : data_(std::move(data)) {}

int Trajectory::stateSize() const { return data_->size(); }
Index Trajectory::firstPoint() const { return data_->points.begin; }
Index Trajectory::lastPoint() const { return data_->points.end - 1; }

double Trajectory::time(Index point) const {
  checkPoint(data_->points, point);
  return data_->discretization->settings.signedTime(data_->grid.time(point));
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
  if (data_->parts) return joined(*data_, Trajectory(data_->parts).state(point));
  return data_->gather({point});
}

Trajectory Trajectory::joinedInSpace() const {
  const Details::Communicator& comm = data_->discretization->comm;
  if (data_->parts || comm.sizeInSpace() == 1) return *this;
  const auto wholeSize = static_cast<int>(joined(*data_, std::vector<double>(stateSize())).size());
  Details::TrajectoryData whole{
      data_->discretization, data_->grid, data_->points, {}, {}, data_, wholeSize};
  const bool keeps = comm.rankInSpace() == 0;
  for (const Details::StoredPoints& piece : data_->pieces) {
    const Details::PointValues states(keeps ? piece.points.size() : 0, wholeSize);
    for (Index k = 0; k < piece.points.size(); ++k) {
      const std::vector<double> state =
          comm.joinInSpace(piece.states + k * stateSize(), stateSize());
      if (keeps) std::copy(state.begin(), state.end(), states.at(k));
    }
    if (keeps) whole.pieces.push_back({piece.points, states.data(), states});
  }
  return Trajectory(std::make_shared<Details::TrajectoryData>(std::move(whole)));
}

std::vector<double> Trajectory::stateAt(double t) const {
  if (data_->parts) return joined(*data_, Trajectory(data_->parts).stateAt(t));
  const Details::Settings& settings = data_->discretization->settings;
  t = settings.signedTime(t);
  const Details::TimeGrid& grid = data_->grid;
  const Index earliest = std::max<Index>(firstPoint() - 1, 0);
  const Index point = std::clamp(grid.pointAtOrBefore(t), earliest, lastPoint());
  const auto stateOf = [&](Index known) {
    return known < firstPoint() ? data_->before : state(known);
  };
  for (const Index near : {point, std::min(point + 1, lastPoint())}) {
    const double roundOff =
        4 * Details::machineEpsilon * (std::abs(t) + std::abs(settings.grid.time(0)));
    if (std::abs(grid.time(near) - t) <= roundOff) return stateOf(near);
  }
  if (!(t > grid.time(earliest) && t < grid.time(lastPoint()))) {
    throw InvalidInput(Details::text("The time ", settings.signedTime(t),
                                     " is outside this trajectory, which runs from ",
                                     settings.signedTime(grid.time(earliest)), " to ",
                                     settings.signedTime(grid.time(lastPoint())), "."));
  }
  if (data_->denseOutput && data_->denseOutput->covers(t)) return data_->denseOutput->at(t);
  return stepInto(*data_, point, stateOf(point), t);
}

}  // namespace TimeSchur

#include "schur/TimeSchur_Level.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {

PointValues PointValues::copy() const {
  PointValues result = sameShape();
  result.copyFirst(points_, *this);
  return result;
}

PointValues PointValues::on(const Device& target) const {
  PointValues result = *this;
  result.storage_ = storage_.on(target);
  return result;
}

void PointValues::copyFirst(Index count, const PointValues& other) const {
  device().forEach(count * width_, Scale{data(), 1, other.data()});
}

void PointValues::fill(double value) const { device().forEach(size(), SetTo{data(), value}); }

void PointValues::fill(const std::vector<double>& point) const {
  const Array pattern = uploaded(point.data(), width_, device());
  device().forEach(size(), Tile{data(), pattern.data(), width_});
}

void PointValues::assign(double alpha, const PointValues& a, double beta,
                         const PointValues& b) const {
  if (beta == 0) {
    device().forEach(size(), Scale{data(), alpha, a.data()});
  } else {
    device().forEach(size(), Combine{data(), alpha, a.data(), beta, b.data()});
  }
}

Level::Level(Communicator comm, std::shared_ptr<const Hierarchy> hierarchy, int index,
             const Device& device)
    : comm_(std::move(comm)),
      device_(&device),
      hierarchy_(std::move(hierarchy)),
      index_(index),
      points_(hierarchy_->ownedPoints(index, comm_.rank())) {
  if (points_.empty()) return;
  if (points_.begin > 0) previousRank_ = hierarchy_->owner(index, points_.begin - 1);
  if (points_.end <= lastPoint()) nextRank_ = hierarchy_->owner(index, points_.end);
}

// A point of a GPU's goes through the host, so that MPI need not know the GPU.
void Level::exchange(const PointValues& values, const double* sent, int destination,
                     double* received, int source) const {
  const Device& device = values.device();
  const int width = values.width();
  if (source == Communicator::nobody) device.forEach(width, SetTo{received, 0});
  if (device.isHost()) return comm_.exchange(sent, destination, received, source, width);
  std::vector<double> outgoing(width), incoming(width);
  if (destination != Communicator::nobody) device.download(outgoing.data(), sent, width);
  comm_.exchange(outgoing.data(), destination, incoming.data(), source, width);
  if (source != Communicator::nobody) device.upload(received, incoming.data(), width);
}

void Level::importGhost(const PointValues& values) const {
  exchange(values, values.at(values.points() - 1), nextRank_, values.at(-1), previousRank_);
}

void Level::exportGhost(const PointValues& values, double* received) const {
  exchange(values, values.at(-1), previousRank_, received, nextRank_);
}

void Level::broadcast(const PointValues& values, Index point, double* result) const {
  const int root = hierarchy_->owner(index_, point);
  if (root == comm_.rank())
    values.device().download(result, values.at(point - points_.begin), values.width());
  comm_.broadcast(result, values.width(), root);
}

}  // namespace TimeSchur::Details

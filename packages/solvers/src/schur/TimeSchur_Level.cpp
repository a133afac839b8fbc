#include "schur/TimeSchur_Level.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {

PointValues PointValues::copy() const {
  PointValues result = sameShape();
  std::copy_n(data(), size(), result.data());
  return result;
}

void PointValues::fill(double value) const {
  double* y = data();
  forEach(
      "TimeSchur::fill", size(), KOKKOS_LAMBDA(Index i) { y[i] = value; });
}

void PointValues::assign(double alpha, const PointValues& a, double beta,
                         const PointValues& b) const {
  double* y = data();
  const double* first = a.data();
  const double* second = b.data();
  if (beta == 0) {
    forEach(
        "TimeSchur::scale", size(), KOKKOS_LAMBDA(Index i) { y[i] = alpha * first[i]; });
  } else {
    forEach(
        "TimeSchur::update", size(),
        KOKKOS_LAMBDA(Index i) { y[i] = alpha * first[i] + beta * second[i]; });
  }
}

Level::Level(Communicator comm, std::shared_ptr<const Hierarchy> hierarchy, int index)
    : comm_(std::move(comm)),
      hierarchy_(std::move(hierarchy)),
      index_(index),
      points_(hierarchy_->ownedPoints(index, comm_.rank())) {
  if (points_.empty()) return;
  if (points_.begin > 0) previousRank_ = hierarchy_->owner(index, points_.begin - 1);
  if (points_.end <= lastPoint()) nextRank_ = hierarchy_->owner(index, points_.end);
}

Index Level::localPointOf(const Level& coarser, Index k) const {
  return divideUp(coarser.finePoint(coarser.points().begin + k), hierarchy_->span(index_)) -
         points_.begin;
}

void Level::importGhost(const PointValues& values) const {
  if (previousRank_ == Communicator::nobody) std::fill_n(values.at(-1), values.width(), 0.0);
  comm_.exchange(values.at(values.points() - 1), nextRank_, values.at(-1), previousRank_,
                 values.width());
}

void Level::exportGhost(const PointValues& values, double* received) const {
  std::fill_n(received, values.width(), 0.0);
  comm_.exchange(values.at(-1), previousRank_, received, nextRank_, values.width());
}

void Level::broadcast(const PointValues& values, Index point, double* result) const {
  const int root = hierarchy_->owner(index_, point);
  if (root == comm_.rank()) std::copy_n(values.at(point - points_.begin), values.width(), result);
  comm_.broadcast(result, values.width(), root);
}

}  // namespace TimeSchur::Details

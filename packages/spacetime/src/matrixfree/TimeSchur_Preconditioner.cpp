#include "matrixfree/TimeSchur_Preconditioner.hpp"

#include <cmath>
#include <utility>

#include "matrixfree/TimeSchur_CoarseCycle.hpp"
#include "nonlinear/TimeSchur_NoxVector.hpp"

namespace TimeSchur::Details {

void Preconditioner::apply(const PointValues& v, const PointValues& result, Direction direction) {
  if (direction == Direction::Forward && std::exchange(isFirst_, false)) learn(v);
  if (direction == Direction::Transposed || !load_.isAllocated())
    return applyCoarsePropagator(tangents_, v, result, direction);
  const Parts parts = split(v);
  if (!parts.isRestRoundOff) applyCoarsePropagator(tangents_, parts.rest, result, direction);
  result.assign(parts.along, solution_, parts.isRestRoundOff ? 0 : 1, result);
}

bool Preconditioner::solves(const PointValues& v) const {
  return isAccurate_ && split(v).isRestRoundOff;
}

bool Preconditioner::learnUnlessKnown(const PointValues& v) {
  if (std::exchange(isFirst_, false)) return learn(v);
  return load_.isAllocated() && (split(v).isRestRoundOff || learn(v));
}

bool Preconditioner::learn(const PointValues& load) {
  const double scale = 1 / largest(load);  // or squares might overflow
  if (!std::isnormal(scale)) return false;
  const std::optional<ReducedSolution> reduced = tangents_.solveReduced(load);
  if (!reduced) return false;
  load_ = load.sameShape();
  load_.assign(scale, load, 0, load);
  const double length = NoxVector(tangents_.cuts().comm(), load_).norm(NoxVector::TwoNorm);
  load_.assign(1 / length, load_, 0, load_);
  solution_ = reduced->x;
  solution_.assign(scale / length, solution_, 0, solution_);
  isAccurate_ = reduced->isAccurate;
  return true;
}

Preconditioner::Parts Preconditioner::split(const PointValues& v) const {
  const Communicator& comm = tangents_.cuts().comm();
  const double along = NoxVector(comm, load_).innerProduct(NoxVector(comm, v));
  const PointValues rest = v.sameShape();
  rest.assign(1, v, -along, load_);
  const double left = largest(rest);
  return {along, rest, std::isfinite(left) && left <= 1e-12 * largest(v)};
}

double Preconditioner::largest(const PointValues& v) const {
  return NoxVector(tangents_.cuts().comm(), v).norm(NoxVector::MaxNorm);
}

}  // namespace TimeSchur::Details

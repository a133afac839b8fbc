#include "thyra/TimeSchur_MatrixFree.hpp"

#include <cmath>
#include <utility>

#include "stepping/TimeSchur_FieldNewton.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// Lane by lane, from `action` on whole vectors.
SpatialOperator byLane(int size, std::function<void(const Values& x, Values& y)> action) {
  return
      [size, action = std::move(action)](const double* x, double* y, int lanes, bool transposed) {
        if (transposed)
          throw std::runtime_error("a model without W and its solver has no transpose");
        Values from(size), to(size);
        for (int lane = 0; lane < lanes; ++lane) {
          copyFromLane(x, lanes, lane, size, from.data());
          action(from, to);
          copyToLane(to.data(), size, lane, lanes, y);
        }
      };
}

}  // namespace

// (F(x + e v) - F(x)) / e, where e v is sqrt(eps) of the state, or of its change in a step.
SpatialOperator stiffnessByDifferences(SpatialModel& model, const FieldPoint& point) {
  const int size = model.size();
  const auto normOf = [&model](const Values& v) {
    return laneNorms(model.comm(), v.data(), model.size(), 1)[0];
  };
  StagePoint at = StagePoint::of(point, 0, size);
  at.xDot.assign(size, 0.0);
  Values base(size);
  model.residual(at.view(point.stepSize, point.stage), base.data());
  const double own = normOf(at.x), change = point.stepSize * normOf(base);
  const double move = std::sqrt(machineEpsilon) * (own > 1e-3 * change ? own
                                                   : change > 0        ? 1e-3 * change
                                                                       : 1);
  return byLane(
      size, [=, &model, h = point.stepSize, stage = point.stage](const Values& v, Values& product) {
        const double length = normOf(v);
        product.assign(size, length == 0 ? 0 : notANumber);
        if (length == 0 || !std::isfinite(length)) return;
        StagePoint moved = at;
        for (int i = 0; i < size; ++i) moved.x[i] += move * (v[i] / length);
        model.residual(moved.view(h, stage), product.data());
        for (int i = 0; i < size; ++i) product[i] = (product[i] - base[i]) / move * length;
      });
}

SpatialOperator shifted(SpatialOperator matrix, double alpha, int size) {
  return byLane(size, [matrix = std::move(matrix), alpha](const Values& x, Values& y) {
    matrix(x.data(), y.data(), 1, false);
    for (std::size_t i = 0; i < x.size(); ++i) y[i] += alpha * x[i];
  });
}

SpatialOperator inverseByKrylov(const Krylov& krylov, SpatialOperator matrix,
                                SpatialOperator preconditioner, int size) {
  // Differences have no more digits, and Newton's method makes up the rest.
  constexpr double tolerance = 1e-6;
  const auto onOneLane = [](SpatialOperator whole) -> Krylov::Apply {
    if (!whole) return nullptr;
    return [whole = std::move(whole)](const double* x, double* y) { whole(x, y, 1, false); };
  };
  return byLane(size, [&krylov, size, product = onOneLane(std::move(matrix)),
                       right = onOneLane(std::move(preconditioner))](const Values& b, Values& x) {
    if (!krylov.solve(product, right, size, b.data(), x.data(), tolerance).converged)
      throw std::runtime_error("no convergence");
  });
}

}  // namespace TimeSchur::Details

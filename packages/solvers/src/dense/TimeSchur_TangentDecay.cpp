#include "dense/TimeSchur_TangentDecay.hpp"

#include <Teuchos_BLAS.hpp>
#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {
namespace {

using Matrix = std::vector<double>;  // by columns

constexpr Index pieces = 32;
// A product below the first has shown its rate of decay; below the second it has nothing to add.
constexpr double faded = 2e-2;
constexpr double gone = 1e-8;
constexpr double settled = 1e-3;

/// The largest entry of a - b, in the units of the components' sizes.
double distance(const Matrix& a, const Matrix& b, const std::vector<double>& sizes) {
  const std::size_t m = sizes.size();
  double largest = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    const double entry = magnitude(a[k] - b[k]) * (sizes[k / m] / sizes[k % m]);
    largest = isFinite(entry) ? std::max(largest, entry) : HUGE_VAL;
  }
  return largest;
}

std::vector<double> sizesAlong(const Path& path, const Norm& norm) {
  std::vector<double> sizes(path.size(), 0.0);
  for (Index point = 0; point <= path.steps(); ++point) {
    for (int i = 0; i < path.size(); ++i)
      sizes[i] = std::max(sizes[i], magnitude(path.state(point)[i]));
  }
  const double floor =
      norm.floor() * *std::max_element(sizes.begin(), sizes.end()) + smallestNormal;
  for (double& size : sizes) size += floor;
  return sizes;
}

}  // namespace

Forgetting forgettingAlong(Integrator& integrator, Method method, const Path& path) {
  const int m = path.size();
  Sweep sweep;
  sweep.grid = TimeGrid::byPoints(path.times());
  sweep.endStep = path.steps();
  sweep.stride = divideUp(path.steps(), pieces);
  sweep.segments = divideUp(path.steps(), sweep.stride);
  const Array values = allocate("probe", sweep.segments * (2 + m) * m);
  for (Index s = 0; s < sweep.segments; ++s)
    std::copy_n(path.state(sweep.begin(s)), m, values.data() + s * m);
  sweep.starts = values.data();
  sweep.ends = values.data() + sweep.segments * m;
  sweep.tangents = sweep.ends + sweep.segments * m;
  sweep.tangent = Tangent::Newton;
  integrator.advanceReplicated(method, sweep, 1e-4);
  if (!allFinite(sweep.ends, static_cast<int>(sweep.segments * m))) return {};

  const Matrix zero(static_cast<std::size_t>(m) * m, 0.0);
  const std::vector<double> sizes = sizesAlong(path, integrator.model().norm());
  const auto elapsed = [&](Index taken) {
    return path.times()[sweep.end(taken - 1)] - path.times()[0];
  };
  std::vector<Matrix> products{zero};
  for (int i = 0; i < m; ++i) products[0][i * m + i] = 1;
  for (Index s = 0; s < sweep.segments; ++s) {
    products.push_back(zero);
    Teuchos::BLAS<int, double>().GEMM(Teuchos::NO_TRANS, Teuchos::NO_TRANS, m, m, m, 1.0,
                                      sweep.tangents + s * m * m, m, products[s].data(), m, 0.0,
                                      products[s + 1].data(), m);
    const double left = std::max(distance(products.back(), zero, sizes), smallestNormal);
    if (left < (s + 1 == sweep.segments ? faded : gone)) return {-elapsed(s + 1) / std::log(left)};
  }

  // It has settled if it has moved, and then stayed for the last quarter of the way.
  Index from = sweep.segments;
  while (from > 0 && distance(products[from - 1], products.back(), sizes) < settled) --from;
  if (4 * from > 3 * sweep.segments || distance(products[0], products.back(), sizes) < 0.5)
    return {};
  return {-elapsed(from) / std::log(settled), products.back()};
}

}  // namespace TimeSchur::Details

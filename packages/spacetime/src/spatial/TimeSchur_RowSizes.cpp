#include "spatial/TimeSchur_RowSizes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

void solveByRows(const SpatialInverse& inverse, const SpatialOperator& matrix,
                 const Communicator& comm, const Values& load, double* solution) {
  constexpr int mostPasses = 8;
  const Values& sizes = *inverse.rowSizes;
  const double first = maxNorm(comm, load, sizes);
  std::fill_n(solution, load.size(), 0.0);
  Values residual = load;
  double left = 0;
  for (int pass = 0; pass < mostPasses; ++pass) {
    inverse.apply(residual.data(), residual.data(), 1, false);
    for (std::size_t i = 0; i < load.size(); ++i) solution[i] += residual[i];
    matrix(solution, residual.data(), 1, false);
    for (std::size_t i = 0; i < load.size(); ++i) residual[i] = load[i] - residual[i];
    left = maxNorm(comm, residual, sizes);
    if (left <= 1e-6 * first) return;
    // The round-off of a large row would keep the solver from seeing the small ones.
    for (std::size_t i = 0; i < load.size(); ++i) {
      if (std::abs(residual[i]) <= 1e-12 * first * sizes[i]) residual[i] = 0;
    }
  }
  if (left > 0.1 * first) throw SpatialSolveFailure("no convergence in the smaller rows");
}

}  // namespace

Values termsOf(const SpatialOperator& matrix, const Values& x, const Communicator& comm) {
  const std::size_t size = x.size();
  Values products(2 * size);
  for (std::size_t k = 0; k < 2 * size; ++k) {
    // Factors of size 1 to 2, with no pattern that a stencil could cancel.
    const double phase = static_cast<double>(k + 1) + 0.37 * comm.rankInSpace();
    const double wave = std::sin(phase * phase);
    products[k] = x[k % size] * (wave + std::copysign(1.0, wave));
  }
  for (double* product : {products.data(), products.data() + size})
    matrix(product, product, 1, false);
  for (std::size_t i = 0; i < size; ++i)
    products[i] = std::max(std::abs(products[i]), std::abs(products[size + i]));
  products.resize(size);
  return products;
}

RowSizes rowSizesOf(const SpatialOperator& matrix, int size, const Communicator& comm) {
  Values sizes = termsOf(matrix, Values(size, 1.0), comm);
  for (double& row : sizes) row = std::max(row, std::numeric_limits<double>::min());
  return std::make_shared<const Values>(std::move(sizes));
}

bool areUneven(const Values& sizes, const Communicator& comm) {
  constexpr double widestEven = 1e3;
  double extremes[] = {0, 0};  // of the sizes and of their reciprocals
  for (const double row : sizes) {
    extremes[0] = std::max(extremes[0], row);
    extremes[1] = std::max(extremes[1], 1 / row);
  }
  comm.maxInSpace(extremes, 2);
  return extremes[0] * extremes[1] > widestEven;
}

SpatialOperator refinedByRows(SpatialInverse inverse, SpatialOperator matrix, Communicator comm) {
  return [inverse = std::move(inverse), matrix = std::move(matrix), comm = std::move(comm)](
             const double* x, double* y, int lanes, bool transposed) {
    // A transpose's loads are states, whose entries the sizes of the rows do not enter.
    if (transposed) return inverse.apply(x, y, lanes, true);
    const auto size = static_cast<Index>(inverse.rowSizes->size());
    Values load(size), solution(size);
    for (int lane = 0; lane < lanes; ++lane) {
      copyFromLane(x, lanes, lane, size, load.data());
      solveByRows(inverse, matrix, comm, load, solution.data());
      copyToLane(solution.data(), size, lane, lanes, y);
    }
  };
}

}  // namespace TimeSchur::Details

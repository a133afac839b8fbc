#include "sparse/TimeSchur_SparseMatrix.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>

#include "sparse/TimeSchur_HostKernel.hpp"

namespace TimeSchur::Details {
namespace {

/// sumOf() on the pattern of `second`, if that has all places of `first`.
std::optional<SparseMatrix> sumWithinSecond(double a, const SparseMatrix& first, double b,
                                            SparseMatrix second) {
  const SparsePattern &p = *first.pattern, &q = *second.pattern;
  for (double& value : second.values) value *= b;
  for (int row = 0; row < p.rows(); ++row) {
    for (int k = p.offsets[row], l = q.offsets[row]; k < p.offsets[row + 1]; ++k) {
      while (l < q.offsets[row + 1] && q.indices[l] != p.indices[k]) ++l;
      if (l == q.offsets[row + 1]) return std::nullopt;
      second.values[l] += a * first.values[k];
    }
  }
  return second;
}

}  // namespace

SparsePattern transposeOf(const SparsePattern& pattern, int columns, std::vector<int>* sources) {
  SparsePattern result{std::vector<int>(columns + 1, 0), std::vector<int>(pattern.entries())};
  for (const int column : pattern.indices) ++result.offsets[column + 1];
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  if (sources != nullptr) sources->resize(pattern.entries());
  std::vector<int> next = result.offsets;
  for (int row = 0; row < pattern.rows(); ++row) {
    for (int k = pattern.offsets[row]; k < pattern.offsets[row + 1]; ++k) {
      const int place = next[pattern.indices[k]]++;
      result.indices[place] = row;
      if (sources != nullptr) (*sources)[place] = k;
    }
  }
  return result;
}

SparseMatrix SparseMatrix::fromTriplets(int rows, const std::vector<Triplet>& triplets) {
  SparsePattern rowOfEach;
  for (const Triplet& entry : triplets) {
    rowOfEach.indices.push_back(entry.row);
    rowOfEach.endRow();
  }
  SparsePattern byRow = transposeOf(rowOfEach, rows);
  SparsePattern pattern;
  std::vector<double> values;
  for (int row = 0; row < rows; ++row) {
    const auto first = byRow.indices.begin() + byRow.offsets[row];
    const auto last = byRow.indices.begin() + byRow.offsets[row + 1];
    std::sort(first, last, [&](int a, int b) {
      return std::pair(triplets[a].column, a) < std::pair(triplets[b].column, b);
    });
    for (auto k = first; k != last; ++k) {
      if (k == first || pattern.indices.back() != triplets[*k].column) {
        pattern.indices.push_back(triplets[*k].column);
        values.push_back(0);
      }
      values.back() += triplets[*k].value;
    }
    pattern.endRow();
  }
  return {std::make_shared<SparsePattern>(std::move(pattern)), std::move(values)};
}

SparseMatrix SparseMatrix::identity(int size) {
  SparsePattern pattern{std::vector<int>(size + 1), std::vector<int>(size)};
  std::iota(pattern.offsets.begin(), pattern.offsets.end(), 0);
  std::iota(pattern.indices.begin(), pattern.indices.end(), 0);
  return {std::make_shared<SparsePattern>(std::move(pattern)), std::vector<double>(size, 1.0)};
}

SparseMatrix sumOf(double a, const SparseMatrix& first, double b, const SparseMatrix& second) {
  if (std::optional<SparseMatrix> sum = sumWithinSecond(a, first, b, second))
    return std::move(*sum);
  constexpr int past = std::numeric_limits<int>::max();
  const SparsePattern &p = *first.pattern, &q = *second.pattern;
  SparsePattern pattern;
  std::vector<double> values;
  pattern.offsets.reserve(p.offsets.size());
  pattern.indices.reserve(p.entries() + q.entries());
  values.reserve(p.entries() + q.entries());
  for (int row = 0, k = 0, l = 0; row < p.rows(); ++row) {
    while (k < p.offsets[row + 1] || l < q.offsets[row + 1]) {
      const int inFirst = k < p.offsets[row + 1] ? p.indices[k] : past;
      const int inSecond = l < q.offsets[row + 1] ? q.indices[l] : past;
      pattern.indices.push_back(std::min(inFirst, inSecond));
      values.push_back((inFirst <= inSecond ? a * first.values[k++] : 0) +
                       (inSecond <= inFirst ? b * second.values[l++] : 0));
    }
    pattern.endRow();
  }
  return {std::make_shared<SparsePattern>(std::move(pattern)), std::move(values)};
}

void multiply(double factor, const SparseMatrix& matrix, const double* x, double kept, double* y,
              int lanes) {
  const int* offsets = matrix.pattern->offsets.data();
  const int* indices = matrix.pattern->indices.data();
  const double* values = matrix.values.data();
  withLanes(lanes, [&](auto zero) {
    using Value = decltype(zero);
    const Value* from = entriesAs<Value>(x);
    Value* to = entriesAs<Value>(y);
    forRowsOnHost("TimeSchur::multiply", matrix.rows(), [=](int begin, int end) {
      for (int row = begin; row < end; ++row) {
        Value sum = 0.0;
        for (int k = offsets[row]; k < offsets[row + 1]; ++k) sum += values[k] * from[indices[k]];
        to[row] = kept == 0 ? factor * sum : factor * sum + kept * to[row];
      }
    });
  });
}

void addTransposedProduct(double factor, const SparseMatrix& matrix, const double* x, double* y,
                          int lanes) {
  const SparsePattern& pattern = *matrix.pattern;

  withLanes(lanes, [&](auto zero) {
    using Value = decltype(zero);
    runOnHost("TimeSchur::addTransposedProduct", [&] {
      for (int row = 0; row < pattern.rows(); ++row) {
        const Value weight = factor * entriesAs<Value>(x)[row];
        for (int k = pattern.offsets[row]; k < pattern.offsets[row + 1]; ++k)
          entriesAs<Value>(y)[pattern.indices[k]] += matrix.values[k] * weight;
      }
    });
  });
}

}  // namespace TimeSchur::Details

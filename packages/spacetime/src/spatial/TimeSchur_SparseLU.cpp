#include "spatial/TimeSchur_SparseLU.hpp"

#include <algorithm>

#include "sparse/TimeSchur_HostKernel.hpp"

namespace TimeSchur::Details {
namespace {

template <class Entry, class Value>
TIMESCHUR_HOST_INLINE Value times(const Entry& a, const Value& x) {
  return a * x;
}

template <class Real>
TIMESCHUR_HOST_INLINE ComplexPack<Real> times(const Complex& a, const ComplexPack<Real>& x) {
  return ComplexPack<Real>{a.real, a.imaginary} * x;
}

template <class Real>
TIMESCHUR_HOST_INLINE Real sizeOf(const Real& x) {
  return magnitude(x);
}

TIMESCHUR_HOST_INLINE double sizeOf(const Complex& x) {
  return magnitude(x.real) + magnitude(x.imaginary);
}

template <class Real>
Real reciprocalOf(const Real& x) {
  return 1.0 / x;
}

/// Scaled, so that the squares neither overflow nor vanish.
Complex reciprocalOf(const Complex& x) {
  const double scale = 1 / sizeOf(x);
  return scale * (scale * x).reciprocal();
}

template <class Entry>
Entry zeroOf() {
  if constexpr (std::is_same_v<Entry, Complex>) {
    return {0, 0};
  } else {
    return 0.0;
  }
}

/// sum - (row `row` of a factor) x
template <class Entry, class Value>
TIMESCHUR_HOST_INLINE Value lessRow(Value sum, const SparsePattern& pattern, const Entry* values,
                                    int row, const Value* x) {
  const int* indices = pattern.indices.data();
  int k = pattern.offsets[row];
  const int end = pattern.offsets[row + 1];
  // In a single lane each term would wait for the one before.
  if constexpr (std::is_same_v<Value, double>) {
    for (; k + 4 <= end; k += 4) {
      sum -= (values[k] * x[indices[k]] + values[k + 1] * x[indices[k + 1]]) +
             (values[k + 2] * x[indices[k + 2]] + values[k + 3] * x[indices[k + 3]]);
    }
  }
  TIMESCHUR_KEEP_LOOP
  for (; k < end; ++k) sum = sum - times(values[k], x[indices[k]]);
  return sum;
}

/// x -= (row `row` of a factor)' factor
template <class Entry, class Value>
TIMESCHUR_HOST_INLINE void subtractRow(const SparsePattern& pattern, const Entry* values, int row,
                                       const Value factor, Value* x) {
  const int* indices = pattern.indices.data();
  const int end = pattern.offsets[row + 1];
  TIMESCHUR_UNROLL
  for (int k = pattern.offsets[row]; k < end; ++k)
    x[indices[k]] = x[indices[k]] - times(values[k], factor);
}

}  // namespace

// Row by row: L(k, j) D(j) is what is left at j of row k, less the earlier L(k, i) D(i) U(i, :).
template <class Entry>
SparseLU<Entry>::SparseLU(std::shared_ptr<const Elimination> elimination, const Entry* values)
    : elimination_(std::move(elimination)),
      lower_(elimination_->lower.entries()),
      upper_(elimination_->upper.entries()),
      coupling_(elimination_->coupling.entries()),
      reciprocals_(elimination_->rows.size()) {
  using Size = decltype(sizeOf(*values));
  const Elimination& plan = *elimination_;
  const SparsePattern& matrix = *plan.matrix;
  const Entry zero = zeroOf<Entry>();
  std::vector<Entry> row(matrix.rows(), zero);
  std::vector<Size> rowSizes(matrix.rows());
  Size growth = 0.0, check = 0.0;
  runOnHost("TimeSchur::refactor", [&] {
    for (int k = 0; k < matrix.rows(); ++k) {
      Size size = 0.0, largest = 0.0;
      for (int p = matrix.offsets[plan.rows[k]]; p < matrix.offsets[plan.rows[k] + 1]; ++p) {
        row[plan.pivotOfColumn[matrix.indices[p]]] = values[p];
        size = larger(size, sizeOf(values[p]));
        check += 0.0 * sizeOf(values[p]);
      }
      for (int p = plan.lower.offsets[k]; p < plan.lower.offsets[k + 1]; ++p) {
        const int pivot = plan.lower.indices[p];
        const Entry left = std::exchange(row[pivot], zero);
        subtractRow(plan.upper, upper_.data(), pivot, left, row.data());
        lower_[p] = left * reciprocals_[pivot];
        largest = larger(largest, sizeOf(lower_[p]) * rowSizes[pivot]);
      }
      reciprocals_[k] = reciprocalOf(std::exchange(row[k], zero));
      for (int p = plan.upper.offsets[k]; p < plan.upper.offsets[k + 1]; ++p)
        upper_[p] = std::exchange(row[plan.upper.indices[p]], zero) * reciprocals_[k];
      for (int p = plan.coupling.offsets[k]; p < plan.coupling.offsets[k + 1]; ++p)
        coupling_[p] = std::exchange(row[plan.coupling.indices[p]], zero);
      rowSizes[k] = size;
      growth = larger(growth, largest / size);
      check += 0.0 * sizeOf(reciprocals_[k]);
    }
  });
  for (int lane = 0; lane < laneCount<Size>; ++lane)
    growth_ = getLane(check, lane) == 0 ? std::max(growth_, getLane(growth, lane)) : HUGE_VAL;
}

template <class Entry>
template <class Value>
void SparseLU<Entry>::solve(const Value* b, Value* x, bool transposed) const {
  FieldArray& work = elimination_->work;
  constexpr std::size_t width = sizeof(Value) / alignof(double);
  if (work.size() < width * reciprocals_.size()) work.resize(width * reciprocals_.size());
  Value* y = entriesAs<Value>(work.data());
  runOnHost("TimeSchur::substitute",
            [&] { transposed ? substituteTransposed(b, y, x) : substitute(b, y, x); });
}

template <class Entry>
template <class Value>
void SparseLU<Entry>::substitute(const Value* b, Value* y, Value* x) const {
  const Elimination& plan = *elimination_;
  const int *rows = plan.rows.data(), *columns = plan.columns.data();
  // With one block, all of b has been read before x is written.
  const bool isOneBlock = plan.blocks.size() == 2;
  for (auto block = plan.blocks.size() - 1; block > 0; --block) {
    const int begin = plan.blocks[block - 1], end = plan.blocks[block];
    for (int k = begin; k < end; ++k) {
      Value load = b[rows[k]];
      if (!isOneBlock) load = lessRow(load, plan.coupling, coupling_.data(), k, y);
      y[k] = lessRow(load, plan.lower, lower_.data(), k, y);
    }
    for (int k = end - 1; k >= begin; --k) {
      const Value entry = lessRow(times(reciprocals_[k], y[k]), plan.upper, upper_.data(), k, y);
      y[k] = entry;
      if (isOneBlock) x[columns[k]] = entry;
    }
  }
  for (int k = 0; !isOneBlock && k < plan.blocks.back(); ++k) x[columns[k]] = y[k];
}

template <class Entry>
template <class Value>
void SparseLU<Entry>::substituteTransposed(const Value* b, Value* y, Value* x) const {
  const Elimination& plan = *elimination_;
  for (int k = 0; k < plan.blocks.back(); ++k) y[k] = b[plan.columns[k]];
  for (std::size_t block = 1; block < plan.blocks.size(); ++block) {
    const int begin = plan.blocks[block - 1], end = plan.blocks[block];
    for (int k = begin; k < end; ++k) {
      subtractRow(plan.upper, upper_.data(), k, y[k], y);
      y[k] = times(reciprocals_[k], y[k]);
    }
    for (int k = end - 1; k >= begin; --k) {
      x[plan.rows[k]] = y[k];
      subtractRow(plan.lower, lower_.data(), k, y[k], y);
      subtractRow(plan.coupling, coupling_.data(), k, y[k], y);
    }
  }
}

template class SparseLU<double>;
template class SparseLU<Complex>;
template class SparseLU<FieldPack>;
template void SparseLU<double>::solve(const double*, double*, bool) const;
template void SparseLU<double>::solve(const FieldPack*, FieldPack*, bool) const;
template void SparseLU<FieldPack>::solve(const FieldPack*, FieldPack*, bool) const;
template void SparseLU<Complex>::solve(const Complex*, Complex*, bool) const;
template void SparseLU<Complex>::solve(const ComplexPack<FieldPack>*, ComplexPack<FieldPack>*,
                                       bool) const;

}  // namespace TimeSchur::Details

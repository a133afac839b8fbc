#pragma once

#include <memory>
#include <vector>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// Compressed rows: row i has the columns indices[offsets[i]] to indices[offsets[i + 1] - 1].
struct SparsePattern {
  std::vector<int> offsets = {0};
  std::vector<int> indices;

  int rows() const { return static_cast<int>(offsets.size()) - 1; }
  int entries() const { return offsets.back(); }
  /// Ends the row to which the indices so far belong.
  void endRow() { offsets.push_back(static_cast<int>(indices.size())); }
  bool operator==(const SparsePattern& other) const {
    return this == &other || (offsets == other.offsets && indices == other.indices);
  }
};

/// For each of the `columns`, the rows that have it, in increasing order. `sources`, if given, gets
/// the place of each of those entries in `pattern`.
SparsePattern transposeOf(const SparsePattern& pattern, int columns,
                          std::vector<int>* sources = nullptr);

struct Triplet {
  int row;
  int column;
  double value;
};

/// A matrix on the host. The columns of each row increase.
struct SparseMatrix {
  /// Entries at one place are added.
  static SparseMatrix fromTriplets(int rows, const std::vector<Triplet>& triplets);
  static SparseMatrix identity(int size);

  int rows() const { return pattern->rows(); }

  std::shared_ptr<const SparsePattern> pattern;
  std::vector<double> values;
};

/// a A + b B, with an entry wherever either has one.
SparseMatrix sumOf(double a, const SparseMatrix& first, double b, const SparseMatrix& second);

/// y = factor A x + kept y, for distinct vectors in `lanes` lanes. With kept = 0, y is not read.
void multiply(double factor, const SparseMatrix& matrix, const double* x, double kept, double* y,
              int lanes);

/// y += factor A' x, likewise.
void addTransposedProduct(double factor, const SparseMatrix& matrix, const double* x, double* y,
                          int lanes);

}  // namespace TimeSchur::Details

#pragma once

#include <memory>
#include <vector>

#include "simd/TimeSchur_ComplexPack.hpp"
#include "sparse/TimeSchur_FieldLanes.hpp"
#include "sparse/TimeSchur_SparseMatrix.hpp"

namespace TimeSchur::Details {

using Complex = ComplexPack<double>;

/// The pivots of a matrix and the places of its factors, which serve every matrix of its pattern.
///
/// Pivot k is the entry (rows[k], columns[k]). In that order the matrix is block upper triangular,
/// and each diagonal block is L D U with unit triangles. The three patterns number rows and
/// columns by their pivots, which keeps neighbours in the elimination close in memory.
struct Elimination {
  std::shared_ptr<const SparsePattern> matrix;
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<int> pivotOfColumn;
  std::vector<int> blocks;  ///< The first pivot of each, and then the size.
  SparsePattern lower;      ///< By increasing pivots.
  SparsePattern upper;      ///< By decreasing pivots.
  SparsePattern coupling;   ///< The matrix's entries to the right of the block.

  mutable FieldArray work;  ///< For one solve at a time.
};

/// The factors of a matrix on given pivots. `Entry` is double, Complex, or FieldPack for a matrix
/// in each lane.
template <class Entry>
class SparseLU {
 public:
  /// `values` are in the order of elimination->matrix.
  SparseLU(std::shared_ptr<const Elimination> elimination, const Entry* values);

  /// The largest entry of L, for rows scaled to the same size. Pivots that were chosen for another
  /// matrix may make it large. Infinite if a pivot is zero or an entry not finite.
  double growth() const { return growth_; }

  /// x = inv(A) b or inv(A') b, without conjugation. x may be b. `Value` is Entry, or the same in
  /// fieldLanes lanes.
  template <class Value>
  void solve(const Value* b, Value* x, bool transposed) const;

 private:
  template <class Value>
  void substitute(const Value* b, Value* y, Value* x) const;
  template <class Value>
  void substituteTransposed(const Value* b, Value* y, Value* x) const;

  std::shared_ptr<const Elimination> elimination_;
  std::vector<Entry> lower_, upper_, coupling_;
  std::vector<Entry> reciprocals_;  // of D

  double growth_ = 0;
};

}  // namespace TimeSchur::Details

#pragma once

#include <vector>

#include "sparse/TimeSchur_SparseMatrix.hpp"

namespace TimeSchur::Details {

/// No row has two columns of one colour, so one derivative along all columns of a colour gives each
/// of their entries.
struct Colouring {
  /// Greedy, in the order of the `columns`.
  Colouring(const SparsePattern& pattern, int columns);

  std::vector<int> colours;  ///< Of each column, from 0.
  int count = 0;
};

}  // namespace TimeSchur::Details

#include "sparse/TimeSchur_Colouring.hpp"

#include <algorithm>

namespace TimeSchur::Details {

Colouring::Colouring(const SparsePattern& pattern, int columns) : colours(columns, -1) {
  const SparsePattern byColumn = transposeOf(pattern, columns);
  std::vector<int> barredFor(columns + 1, -1);
  for (int column = 0; column < columns; ++column) {
    for (int p = byColumn.offsets[column]; p < byColumn.offsets[column + 1]; ++p) {
      const int row = byColumn.indices[p];
      for (int k = pattern.offsets[row]; k < pattern.offsets[row + 1]; ++k) {
        if (const int taken = colours[pattern.indices[k]]; taken >= 0) barredFor[taken] = column;
      }
    }
    int colour = 0;
    while (barredFor[colour] == column) ++colour;
    colours[column] = colour;
    count = std::max(count, colour + 1);
  }
}

}  // namespace TimeSchur::Details

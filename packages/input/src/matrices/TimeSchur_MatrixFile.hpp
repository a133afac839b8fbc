#pragma once

#include <string>
#include <vector>

#include "sparse/TimeSchur_SparseMatrix.hpp"

namespace TimeSchur::Details {

/// The contents of a Matrix Market file. Tpetra's reader would pass over text after a number, and
/// give a short file no name.
struct MatrixFile {
  int rows = 0;
  int columns = 0;
  std::vector<Triplet> entries;  ///< Mirrored ones included, numbered from 0.
  bool endsInsideLine = false;   ///< So that its last number may have been cut short.
};

/// From a plain or gzipped file. Throws InvalidInput with the line and the cause.
MatrixFile readMatrixFile(const std::string& path);

}  // namespace TimeSchur::Details

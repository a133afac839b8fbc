#pragma once

#include <string>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Driver {

/// A Matrix Market file, checked and in the one form that Tpetra's reader takes without fault. That
/// reader passes over text after a number, and gives a short file no name.
struct MatrixMarketText {
  Index rows = 0;
  Index columns = 0;
  std::string text;
};

/// As "coordinate real general". Both throw InvalidInput with the line and the cause.
MatrixMarketText matrixText(const std::string& fileContents);
/// As "array real general", from one row or one column. It has no text unless its length is `size`,
/// since a short file may announce any length.
MatrixMarketText vectorText(const std::string& fileContents, Index size);

}  // namespace TimeSchur::Driver

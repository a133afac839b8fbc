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
/// As "array real general", from one row or one column.
MatrixMarketText vectorText(const std::string& fileContents);

}  // namespace TimeSchur::Driver

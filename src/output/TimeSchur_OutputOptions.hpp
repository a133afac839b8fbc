#pragma once

#include <string>
#include <vector>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Driver {

enum class Verbosity { None, Low, Medium, High };

/// A deck's "Output" list. Files are relative to the working directory, and empty if not wanted.
struct OutputOptions {
  std::string file;
  std::string plotFile;
  Index interval = 1;
  std::vector<double> times;  ///< Increasing. If there are any, they replace the interval.
  Verbosity verbosity = Verbosity::Medium;
};

}  // namespace TimeSchur::Driver

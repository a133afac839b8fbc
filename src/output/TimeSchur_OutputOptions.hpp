#pragma once

#include <string>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Driver {

enum class Verbosity { None, Low, Medium, High };

/// A deck's "Output" list.
struct OutputOptions {
  std::string file;  ///< Relative to the working directory; empty for no trajectory.
  Index interval = 1;
  Verbosity verbosity = Verbosity::Medium;
};

}  // namespace TimeSchur::Driver

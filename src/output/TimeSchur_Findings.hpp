#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace TimeSchur::Driver {

/// What a deck's "Fit" and "Response" have found; empty where it has none.
struct Findings {
  using ByName = std::vector<std::pair<std::string, double>>;

  ByName fitted;
  ByName standardErrors;
  std::optional<double> sumOfSquares;

  std::optional<double> response;
  ByName gradient;
  std::vector<double> initialStateGradient;

  std::vector<std::string> warnings;

  /// Unless it is empty, or known.
  void warn(const std::string& warning) {
    if (!warning.empty() && std::count(warnings.begin(), warnings.end(), warning) == 0)
      warnings.push_back(warning);
  }
};

}  // namespace TimeSchur::Driver

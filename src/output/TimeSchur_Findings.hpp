#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "TimeSchur_PeriodicResult.hpp"

namespace TimeSchur::Driver {

/// What a deck's "Fit", "Response" and "Periodic" have found; empty where it has none.
struct Findings {
  using ByName = std::vector<std::pair<std::string, double>>;

  ByName fitted;
  ByName standardErrors;
  std::optional<double> sumOfSquares;

  std::optional<double> response;
  ByName gradient;
  std::vector<double> initialStateGradient;

  std::optional<double> period;
  ByName periodGradient;
  std::vector<std::complex<double>> multipliers;
  Stability stability = Stability::Unknown;

  std::vector<std::string> warnings;

  /// Unless it is empty, or known.
  void warn(const std::string& warning) {
    if (!warning.empty() && std::count(warnings.begin(), warnings.end(), warning) == 0)
      warnings.push_back(warning);
  }
};

}  // namespace TimeSchur::Driver

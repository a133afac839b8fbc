#pragma once

#include <string>
#include <vector>

namespace TimeSchur::Driver {

/// Formats a trajectory as CSV, to 17 significant digits and in no locale.
class Csv {
 public:
  explicit Csv(std::vector<std::string> variables);

  void appendHeader(std::string& text) const;
  /// `state` has a value for each variable.
  void appendRow(std::string& text, double time, const double* state) const;

 private:
  std::vector<std::string> variables_;
};

}  // namespace TimeSchur::Driver

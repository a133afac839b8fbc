#pragma once

#include <string>
#include <vector>

#include "output/TimeSchur_TrajectoryFormat.hpp"

namespace TimeSchur::Driver {

/// Formats a trajectory as CSV, to 17 significant digits and in no locale.
class Csv final : public TrajectoryFormat {
 public:
  /// The names are identifiers, so none needs quotes or can pass for a spreadsheet's formula.
  explicit Csv(std::vector<std::string> variables);

  std::string header(std::size_t rowBytes) const override;
  bool headerCountsRows() const override { return false; }
  void appendRow(std::string& text, double time, const double* state) const override;

 private:
  std::vector<std::string> variables_;
};

}  // namespace TimeSchur::Driver

#pragma once

#include "output/TimeSchur_TrajectoryFormat.hpp"

namespace TimeSchur::Driver {

/// Formats a trajectory as a NumPy array of doubles with the rows and columns of the CSV file.
class Npy final : public TrajectoryFormat {
 public:
  explicit Npy(std::size_t variables) : variables_(variables) {}

  std::string header(std::size_t rowBytes) const override;
  bool headerCountsRows() const override { return true; }
  void appendRow(std::string& bytes, double time, const double* state) const override;

 private:
  std::size_t variables_;
};

}  // namespace TimeSchur::Driver

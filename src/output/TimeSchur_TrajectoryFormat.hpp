#pragma once

#include <cstddef>
#include <string>

namespace TimeSchur::Driver {

/// How a trajectory file spells its header and its rows.
class TrajectoryFormat {
 public:
  virtual ~TrajectoryFormat() = default;

  /// What stands before `rowBytes` bytes of rows. Its length does not depend on them.
  virtual std::string header(std::size_t rowBytes) const = 0;
  /// Whether the header must be written again at the end.
  virtual bool headerCountsRows() const = 0;
  /// `state` has a value for each variable.
  virtual void appendRow(std::string& bytes, double time, const double* state) const = 0;
};

}  // namespace TimeSchur::Driver

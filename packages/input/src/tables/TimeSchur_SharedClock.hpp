#pragma once

#include "tables/TimeSchur_TableFormats.hpp"

namespace TimeSchur::Details {

/// Turns the dates of several files into times. Failures throw InvalidInput.
class SharedClock {
 public:
  /// Its zero is the date `origin`, or if that is empty the earliest one that is added.
  explicit SharedClock(const std::string& origin = {});

  /// Whether it has a zero.
  bool isSet() const { return zero_.has_value(); }
  void add(const TableRows& rows);
  /// Once all are added. Times that were written as numbers stay as they are.
  void place(TableRows& rows, const std::string& unit) const;

 private:
  std::optional<Timestamp> zero_;
  bool isGiven_;
};

}  // namespace TimeSchur::Details

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tables/TimeSchur_Dates.hpp"
#include "tables/TimeSchur_NumberColumn.hpp"

namespace TimeSchur::Details {

/// Reads increasing times: numbers, or timestamps if the first is one. Throws InvalidInput.
class TimeColumn {
 public:
  explicit TimeColumn(double unitSeconds) : unitSeconds_(unitSeconds) {}

  void read(std::string_view cell, std::size_t line);
  const NumberColumn& numbers() const { return numbers_; }
  /// Gives up the times, once all cells are read.
  std::vector<double> finish();

 private:
  /// The times under one order of day and month. Faults wait until the order is known.
  struct Reading {
    std::vector<double> times;
    long long origin = 0;
    std::size_t impossibleLine = 0;  // of the first date that the calendar lacks
    std::string fault;               // the first
    std::size_t faultLine = 0;

    void add(double time, std::string_view cell, std::size_t line);
    void noteFault(std::size_t line, std::string_view cell, const char* cause);
  };

  void readTimestamp(std::string_view cell, std::size_t line);
  void addTimestamp(const Timestamp& stamp, bool isMonthFirst, std::string_view cell,
                    std::size_t line);

  double unitSeconds_;
  NumberColumn numbers_{"the time"};
  std::optional<Timestamp> first_;
  std::string firstCell_;
  std::size_t firstLine_ = 0;
  Reading usual_;
  Reading monthFirst_;
};

}  // namespace TimeSchur::Details

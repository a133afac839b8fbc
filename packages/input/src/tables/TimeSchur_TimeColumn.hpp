#pragma once

#include "tables/TimeSchur_NumberColumn.hpp"
#include "tables/TimeSchur_TableFormats.hpp"

namespace TimeSchur::Details {

/// Reads times: numbers, or timestamps if the first is one. Throws InvalidInput.
class TimeColumn {
 public:
  /// Timestamps have the `format` of strptime, unless it is empty.
  TimeColumn(std::string format, bool mustBeInOrder)
      : format_(std::move(format)), mustBeInOrder_(mustBeInOrder) {}

  /// `zone` is the row's entry in a column of time zones, or empty.
  void read(std::string_view cell, std::string_view zone, std::size_t line);
  const NumberColumn& numbers() const { return numbers_; }
  /// Gives up the times and their start, once all cells are read.
  void finish(TableRows& rows);

 private:
  /// The times under one order of day and month. Faults wait until the order is known.
  struct Reading {
    std::vector<double> times;
    Timestamp first, earliest;
    std::size_t impossibleLine = 0;  // of the first cell that is no such date
    std::string fault;               // the first, with its line
  };

  void add(Reading& reading, double time, std::string_view cell, std::size_t line) const;
  void addTimestamp(bool isMonthFirst, std::string_view cell, std::string_view zone,
                    std::size_t line);

  std::string format_;
  bool mustBeInOrder_;
  NumberColumn numbers_{"the time"};
  std::optional<Timestamp> first_;
  std::string firstCell_, firstZone_;
  std::size_t firstLine_ = 0;
  Reading usual_;
  Reading monthFirst_;
};

}  // namespace TimeSchur::Details

#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "output/TimeSchur_OutputFile.hpp"
#include "output/TimeSchur_TrajectoryFormat.hpp"

namespace TimeSchur::Driver {

/// NumPy's format if `path` ends in .npy, and otherwise CSV.
std::unique_ptr<const TrajectoryFormat> formatFor(const std::string& path,
                                                  const std::vector<std::string>& variables);

/// A header and whole rows. Another thread may complete the file between any two calls of append().
/// Failures throw std::runtime_error.
class TrajectoryFile {
 public:
  /// Checks that `path` can be written. `format` must outlive the file.
  TrajectoryFile(const std::string& path, const TrajectoryFormat& format);

  /// Does nothing once the file is complete.
  /// Throws InvalidInput if so many rows cannot fit on the disk.
  void requireRoom(double rows, std::size_t bytesEach) const;
  void append(std::string_view rows);
  /// Gives the file its name, or that of a partial one, and returns it.
  std::string complete(bool isWhole);

 private:
  void start();

  std::string path_;
  const TrajectoryFormat& format_;
  OutputFile file_;
  std::timed_mutex writing_;
  std::size_t rowBytes_ = 0;
  bool isStarted_ = false;
  bool isComplete_ = false;
  bool isDamaged_ = false;  // A write failed, perhaps within a row.
};

}  // namespace TimeSchur::Driver

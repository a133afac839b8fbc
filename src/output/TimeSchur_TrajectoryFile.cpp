#include "output/TimeSchur_TrajectoryFile.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "output/TimeSchur_Csv.hpp"
#include "output/TimeSchur_Npy.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Driver {

std::unique_ptr<const TrajectoryFormat> formatFor(const std::string& path,
                                                  const std::vector<std::string>& variables) {
  if (hasExtension(path, ".npy")) return std::make_unique<Npy>(variables.size());
  return std::make_unique<Csv>(variables);
}

TrajectoryFile::TrajectoryFile(const std::string& path, const TrajectoryFormat& format)
    : path_(path), format_(format), file_(path, "trajectory") {
  if (format_.headerCountsRows() && !file_.canRewriteStart()) {
    throw std::runtime_error("Cannot write the trajectory to \"" + path_ +
                             "\": a .npy file starts with its number of rows, so it cannot go to "
                             "a pipe or a device. Give a regular file, or use CSV.");
  }
}

void TrajectoryFile::requireRoom(double rows, std::size_t bytesEach) const {
  const double needed = rows * static_cast<double>(bytesEach), free = file_.freeBytes();
  if (needed <= free) return;
  throw InvalidInput(Details::text(
      "The trajectory \"", path_, "\" would have ", std::ceil(rows), " rows and take at least ",
      std::ceil(needed / 1e9), " GB, but its disk has ", std::floor(free / 1e9),
      " GB free. Raise \"Output/Output Index Interval\", or give an \"Output Time List\"."));
}

void TrajectoryFile::append(std::string_view rows) {
  const std::lock_guard lock(writing_);
  if (isComplete_) return;
  isDamaged_ = true;
  start();
  file_.write(rows);
  rowBytes_ += rows.size();
  isDamaged_ = false;
}

std::string TrajectoryFile::complete(bool isWhole) {
  // A pipe whose reader has stalled holds the lock for ever.
  const std::unique_lock lock(writing_, std::chrono::seconds(2));
  if (!lock || isDamaged_) {
    throw std::runtime_error("Cannot complete the trajectory in \"" + path_ + "\".");
  }
  isComplete_ = true;
  start();
  if (format_.headerCountsRows()) file_.rewriteStart(format_.header(rowBytes_));
  if (!isWhole) return file_.commitPartial();
  file_.commit();
  return path_;
}

void TrajectoryFile::start() {
  if (!std::exchange(isStarted_, true)) file_.write(format_.header(0));
}

}  // namespace TimeSchur::Driver

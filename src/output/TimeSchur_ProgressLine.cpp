#include "output/TimeSchur_ProgressLine.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <sstream>

namespace TimeSchur::Driver {

bool errorsReachTerminal() {
  namespace fs = std::filesystem;
  if (::isatty(STDERR_FILENO) != 0) return true;
  // Open MPI relays a rank's errors through a pipe to its own, which Linux lets us see.
  std::error_code ignored;
  if (std::getenv("OMPI_COMM_WORLD_RANK") == nullptr || !fs::is_fifo("/dev/stderr", ignored)) {
    return false;
  }
  const std::string launcher =
      fs::read_symlink("/proc/" + std::to_string(::getppid()) + "/fd/2", ignored).string();
  return launcher.rfind("/dev/pts/", 0) == 0 || launcher.rfind("/dev/tty", 0) == 0;
}

ProgressLine::ProgressLine(double initialTime, double finalTime)
    : initialTime_(initialTime),
      finalTime_(finalTime),
      reached_(initialTime),
      ticker_(std::chrono::milliseconds(250), [this] { draw(); }) {}

void ProgressLine::erase() {
  const std::lock_guard lock(drawing_);
  if (!isErased_ && width_ > 0) std::cerr << '\r' + std::string(width_, ' ') + '\r';
  isErased_ = true;
}

void ProgressLine::draw() {
  const auto seconds =
      std::chrono::duration_cast<std::chrono::seconds>(std::chrono::steady_clock::now() - start_);
  const std::lock_guard lock(drawing_);
  if (isErased_ || seconds.count() < 1) return;
  const double time = reached_;
  std::ostringstream text;
  text << std::setw(3)
       << static_cast<int>(100 * (time - initialTime_) / (finalTime_ - initialTime_))
       << "%  t = " << time << " of " << finalTime_ << " after " << seconds.count() << " s";
  std::string line = text.str();
  width_ = std::max(width_, line.size());
  line.resize(width_, ' ');
  std::cerr << '\r' + line;
}

}  // namespace TimeSchur::Driver

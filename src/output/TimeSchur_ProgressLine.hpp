#pragma once

#include <atomic>
#include <chrono>
#include <mutex>

#include "TimeSchur_Ticker.hpp"

namespace TimeSchur::Driver {

/// Whether a person watches standard error, directly or through mpirun.
bool errorsReachTerminal();

/// One line on standard error that shows how far a solve has come, once it has taken a second.
class ProgressLine {
 public:
  ProgressLine(double initialTime, double finalTime);
  ~ProgressLine() { erase(); }

  void reach(double time) { reached_ = time; }
  /// Ends the display and leaves the cursor at the start of an empty line. Any thread may call it.
  void erase();

 private:
  void draw();

  double initialTime_;
  double finalTime_;
  std::atomic<double> reached_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex drawing_;
  std::size_t width_ = 0;
  bool isErased_ = false;
  Ticker ticker_;
};

}  // namespace TimeSchur::Driver

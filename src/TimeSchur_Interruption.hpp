#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>

#include "TimeSchur_Ticker.hpp"

namespace TimeSchur::Driver {

/// From now on SIGINT and SIGTERM only ask this process to stop.
void catchStopSignals();

/// "Interrupted by SIGINT." or the like, once a signal has come; empty before.
std::string interruption();

/// Bounds the time from a signal to the exit. A window may take hours, and Open MPI kills its ranks
/// one second after it has signalled them.
class Watchdog {
 public:
  /// Half a second after a signal, calls `saveResults` on another thread until it returns true,
  /// and then exits with status 1. Ten seconds after the signal it exits in any case.
  explicit Watchdog(std::function<bool()> saveResults);

 private:
  void check();

  std::function<bool()> saveResults_;
  std::optional<std::chrono::steady_clock::time_point> signalled_;
  Ticker ticker_;
};

}  // namespace TimeSchur::Driver

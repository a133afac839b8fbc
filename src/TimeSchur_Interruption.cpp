#include "TimeSchur_Interruption.hpp"

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <utility>

#include "TimeSchur_Outcome.hpp"

namespace TimeSchur::Driver {
namespace {

using namespace std::chrono_literals;

std::atomic<int> received{0};
static_assert(std::atomic<int>::is_always_lock_free, "a signal handler may not take a lock");

}  // namespace

void catchStopSignals() {
  for (const int number : {SIGINT, SIGTERM}) {
    struct sigaction action {};
    action.sa_handler = [](int caught) { received = caught; };
    action.sa_flags = SA_RESTART;
    ::sigaction(number, &action, nullptr);
  }
}

std::string interruption() {
  if (received == 0) return "";
  return received == SIGINT ? "Interrupted by SIGINT." : "Interrupted by SIGTERM.";
}

Watchdog::Watchdog(std::function<bool()> saveResults)
    : saveResults_(std::move(saveResults)), ticker_(20ms, [this] { check(); }) {}

void Watchdog::check() {
  if (received == 0) return;
  const auto now = std::chrono::steady_clock::now();
  if (!signalled_) signalled_ = now;
  const auto waited = now - *signalled_;
  if (waited > 10s) {
    std::cerr << "timeschur: " + interruption() + " The output could not be completed.\n";
  } else if (waited < 500ms || !saveResults_()) {
    return;
  }
  // The main thread is still at work, so no destructor may run.
  std::_Exit(static_cast<int>(Status::Failed));
}

}  // namespace TimeSchur::Driver

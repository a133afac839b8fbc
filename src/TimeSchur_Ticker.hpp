#pragma once

#include <chrono>
#include <functional>
#include <future>

namespace TimeSchur::Driver {

/// Repeats an action on a thread of its own until destroyed. The action must not call MPI.
class Ticker {
 public:
  Ticker(std::chrono::milliseconds period, const std::function<void()>& action)
      : thread_(std::async(std::launch::async, [period, action, end = end_.get_future()] {
          while (end.wait_for(period) == std::future_status::timeout) action();
        })) {}
  Ticker(const Ticker&) = delete;
  Ticker& operator=(const Ticker&) = delete;
  ~Ticker() { end_.set_value(); }

 private:
  std::promise<void> end_;
  std::future<void> thread_;  // Its destructor waits for the thread.
};

}  // namespace TimeSchur::Driver

#pragma once

#include <functional>
#include <string>

namespace TimeSchur::Driver {

/// The values are the exit statuses.
enum class Status { Converged = 0, Failed = 1, InvalidInput = 2 };

/// How a run, or a part of one, ended.
struct Outcome {
  Status status = Status::Converged;
  std::string message;

  bool succeeded() const { return status == Status::Converged; }

  /// Takes in a later part of the run. The first failure sets the status; every failure is told.
  void include(const Outcome& later);
  /// Throws a failure as the exception that attempt() would turn back into it.
  void throwIfFailed() const;
};

/// Runs `action` and returns what it throws as a failure.
Outcome attempt(const std::function<void()>& action);

/// Tells standard error of a failure.
void printFailure(const Outcome& outcome);

}  // namespace TimeSchur::Driver

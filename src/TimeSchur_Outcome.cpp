#include "TimeSchur_Outcome.hpp"

#include <iostream>
#include <new>
#include <stdexcept>

#include "TimeSchur_InvalidInput.hpp"

namespace TimeSchur::Driver {

void Outcome::include(const Outcome& later) {
  if (later.succeeded()) return;
  if (succeeded())
    *this = later;
  else
    message += "\n" + later.message;
}

void Outcome::throwIfFailed() const {
  if (status == Status::InvalidInput) throw InvalidInput(message);
  if (status == Status::Failed) throw std::runtime_error(message);
}

Outcome attempt(const std::function<void()>& action) {
  try {
    action();
    return {};
  } catch (const InvalidInput& error) {
    return {Status::InvalidInput, error.what()};
  } catch (const std::bad_alloc&) {
    return {Status::Failed, "Out of memory."};
  } catch (const std::exception& error) {
    return {Status::Failed, error.what()};
  } catch (...) {
    return {Status::Failed, "An exception of unknown type was thrown."};
  }
}

void printFailure(const Outcome& outcome) {
  if (!outcome.succeeded()) std::cerr << "timeschur: " + outcome.message + "\n";
}

}  // namespace TimeSchur::Driver

#pragma once

#include <stdexcept>
#include <string>

namespace TimeSchur {

/// A parameter, deck or argument that cannot be used. The message names it and says what to give
/// instead. Collective calls throw it on every rank.
class InvalidInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

namespace Details {

/// Returns action(), and puts "<place>: " before the message of an InvalidInput that it throws.
template <class Action>
auto locatedAt(const std::string& place, Action&& action) {
  try {
    return action();
  } catch (const InvalidInput& error) {
    throw InvalidInput(place + ": " + error.what());
  }
}

}  // namespace Details
}  // namespace TimeSchur

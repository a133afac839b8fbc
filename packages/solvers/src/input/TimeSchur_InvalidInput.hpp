#pragma once

#include <stdexcept>

namespace TimeSchur {

/// A parameter, deck or argument that cannot be used. The message names it and says what to give
/// instead. Collective calls throw it on every rank.
class InvalidInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace TimeSchur

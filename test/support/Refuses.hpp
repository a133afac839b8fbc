#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "TimeSchur_InvalidInput.hpp"

namespace TimeSchur::Details {

/// Whether action() throws InvalidInput with all of `words` in its message.
template <class Action>
testing::AssertionResult refuses(Action action, const std::vector<std::string>& words) {
  try {
    action();
  } catch (const InvalidInput& error) {
    const std::string message = error.what();
    for (const std::string& word : words) {
      if (message.find(word) == message.npos) {
        return testing::AssertionFailure() << "no '" << word << "' in: " << message;
      }
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "accepted";
}

}  // namespace TimeSchur::Details

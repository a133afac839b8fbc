#pragma once

#include "TimeSchur_Result.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

/// Adds `warning` to that of `result` and to the end of its message, unless it has it.
inline void addWarning(Result& result, const std::string& warning) {
  if (result.warning.find(warning) != std::string::npos) return;
  result.message += (result.warning.empty() ? " Warning: " : " ") + warning;
  appendSentence(result.warning, warning);
}

}  // namespace TimeSchur::Details

#pragma once

#include <string>
#include <vector>

#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

/// Unknown `i` for a message: by its name if there are `names`, or else by its number from 1.
inline std::string nameOfUnknown(const std::vector<std::string>& names, std::size_t i) {
  return names.empty() ? text("unknown ", i + 1) : '"' + names[i] + '"';
}

}  // namespace TimeSchur::Details

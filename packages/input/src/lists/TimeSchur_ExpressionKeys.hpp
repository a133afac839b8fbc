#pragma once

#include <string_view>
#include <utility>

#include "text/TimeSchur_Text.hpp"

// The keys whose numbers the driver lets be constant expressions. Readers keep such a value as
// text. The driver evaluates it before validation, which refuses any text that is left.

namespace TimeSchur::Details {

enum class Takes { Nothing, Number, List };

/// Which expressions the key at `path`, in any letter case, takes.
inline Takes expressionsAt(std::string_view path) {
  constexpr std::pair<std::string_view, Takes> keys[] = {
      {"problem/parameters/*", Takes::Number},
      {"problem/initial state", Takes::List},
      {"problem/events/*/times", Takes::List},
      {"problem/events/*/every", Takes::Number},
      {"problem/inputs/*/time step", Takes::Number},
      {"fit/time step", Takes::Number},
      {"time step control/initial time", Takes::Number},
      {"time step control/final time", Takes::Number},
      {"time step control/initial time step", Takes::Number},
      {"time step control/maximum time step", Takes::Number},
      {"time step control/time points", Takes::List},
      {"output/output time list", Takes::List}};
  const auto names = splitAt(path, '/');
  for (const auto& [pattern, takes] : keys) {
    const auto wanted = splitAt(pattern, '/');
    bool matches = wanted.size() == names.size();
    for (std::size_t i = 0; matches && i < names.size(); ++i) {
      matches = wanted[i] == "*" || wanted[i] == folded(names[i]);
    }
    if (matches) return takes;
  }
  return Takes::Nothing;
}

}  // namespace TimeSchur::Details

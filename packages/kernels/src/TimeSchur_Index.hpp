#pragma once

#include <cstdint>

namespace TimeSchur {

/// Counts and numbers time steps and time points. Step i leads from point i to point i + 1.
using Index = std::int64_t;

}  // namespace TimeSchur

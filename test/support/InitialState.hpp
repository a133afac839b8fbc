#pragma once

#include "TestModels.hpp"

namespace TimeSchur::Testing {

/// For the test models with two unknowns.
inline const State start{1.0, 0.5};

}  // namespace TimeSchur::Testing

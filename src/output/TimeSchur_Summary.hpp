#pragma once

#include <string>

#include "TimeSchur_Outcome.hpp"
#include "TimeSchur_Result.hpp"

namespace TimeSchur::Driver {

/// The run's summary as JSON. It has every field whatever the outcome; `result` is at its defaults
/// if no solve took place.
std::string summaryText(const Outcome& outcome, const Result& result,
                        const std::vector<std::string>& variables, int ranks);

}  // namespace TimeSchur::Driver

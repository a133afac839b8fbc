#pragma once

#include <string>
#include <string_view>

#include "TimeSchur_Outcome.hpp"
#include "output/TimeSchur_Findings.hpp"
#include "problems/TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// How the summary of every release begins.
inline constexpr std::string_view summaryStart = "{\n  \"status\": \"";

/// The run's summary as JSON. It has every field whatever the outcome; `result` and `problem` are
/// at their defaults if no solve took place.
std::string summaryText(const Outcome& outcome, const Result& result, const Problem& problem,
                        const Findings& findings, int ranks);

}  // namespace TimeSchur::Driver

#pragma once

// A matrix written in one string, as a tableau or a mass matrix is.

#include <string_view>
#include <vector>

namespace TimeSchur::Details {

/// Rows are split by ";", which may also follow the last.
std::vector<std::string_view> rowsOf(std::string_view matrix);

/// Numbers, or fractions such as 1/3. Throws InvalidInput.
std::vector<double> parseRow(std::string_view row);

}  // namespace TimeSchur::Details

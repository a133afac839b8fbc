#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Text to numbers, whatever the locale. The parse functions throw InvalidInput with the text, the
// cause and the remedy; locatedAt() adds the place.

namespace TimeSchur::Details {

/// A finite number: "3", "-.5", "1e6", "2d-1" or "0,2", but not "1,000", which has two readings.
double parseReal(std::string_view text);

/// What parseReal gives, or nothing where it would throw.
std::optional<double> tryParseReal(std::string_view text);

/// A whole number, exactly: "12", "1e6", "2.5e3" or "12.0", but not "1.000".
long long parseInteger(std::string_view text);

/// Whether `text` is a number such as "1,234" or "1.234", whose mark could separate thousands.
bool mayHaveThousands(std::string_view text);

/// Whether `text` is digits after an optional sign.
bool isDigits(std::string_view text);

/// "{1, 2}", "[1, 2]", "1, 2", "1 2", "0,5; 1,5" or a lone number. Refuses a comma that could as
/// well be part of a number, as in "0,5" or "{0,5, 1,5}".
std::vector<double> parseReals(std::string_view text);
std::vector<long long> parseIntegers(std::string_view text);

/// The items of a list in the same forms, as text.
std::vector<std::string> parseTexts(std::string_view text);

/// The shortest text that reads back as `value`.
std::string formatReal(double value);

}  // namespace TimeSchur::Details

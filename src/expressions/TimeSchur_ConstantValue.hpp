#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

// Numbers given as expressions in pi and some parameters. Plain numbers, and lists of them, are
// read and refused as anywhere in a deck. Failures throw InvalidInput; locatedAt adds the key.

namespace TimeSchur::Expressions {

using Parameters = std::map<std::string, double>;

/// The finite value of a text such as "0,5", "8/3" or "2*pi*f".
double constantValue(std::string_view text, const Parameters& parameters);

/// The value of each item of a list. A failure names the item.
std::vector<double> constantItems(const std::vector<std::string>& items,
                                  const Parameters& parameters);

/// The values of a list such as "{pi/2, max(a, b)}", "0,5; a" or "(a + b) 0". Where only spaces
/// separate the items, "a -b" is two of them and "a - b" is one.
std::vector<double> constantList(std::string_view text, const Parameters& parameters);

/// The texts of those items.
std::vector<std::string> listItems(std::string_view text, const Parameters& parameters);

/// The same for a row of a matrix, which may also be all that Details::parseRow reads.
std::vector<double> constantRow(std::string_view row, const Parameters& parameters);

}  // namespace TimeSchur::Expressions

#include "output/TimeSchur_Csv.hpp"

#include <charconv>
#include <iterator>
#include <limits>
#include <utility>

namespace TimeSchur::Driver {
namespace {

void appendNumber(std::string& text, double value) {
  char digits[32];
  const auto written = std::to_chars(digits, std::end(digits), value, std::chars_format::general,
                                     std::numeric_limits<double>::max_digits10);
  text.append(digits, written.ptr - digits);
}

}  // namespace

Csv::Csv(std::vector<std::string> variables) : variables_(std::move(variables)) {}

std::string Csv::header(std::size_t /*rowBytes*/) const {
  std::string text = "t";
  for (const auto& variable : variables_) text += ',' + variable;
  return text + '\n';
}

void Csv::appendRow(std::string& text, double time, const double* state) const {
  appendNumber(text, time);
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    text += ',';
    appendNumber(text, state[i]);
  }
  text += '\n';
}

}  // namespace TimeSchur::Driver

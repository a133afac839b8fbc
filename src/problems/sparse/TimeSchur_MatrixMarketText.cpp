#include "problems/sparse/TimeSchur_MatrixMarketText.hpp"

#include <algorithm>
#include <limits>
#include <sstream>
#include <utility>
#include <vector>

#include "TimeSchur_InvalidInput.hpp"
#include "input/TimeSchur_Encoding.hpp"
#include "input/TimeSchur_Numbers.hpp"
#include "input/TimeSchur_Text.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::text;
using Words = std::vector<std::string>;

Words wordsOf(std::string_view line) {
  Words words;
  for (std::size_t begin = 0, end = 0;
       (begin = line.find_first_not_of(" \t", end)) != std::string_view::npos;) {
    end = std::min(line.find_first_of(" \t", begin), line.size());
    words.emplace_back(line.substr(begin, end - begin));
  }
  return words;
}

struct Entry {
  Index row;
  Index column;
  double value;
};

class Entries {
 public:
  explicit Entries(const std::string& contents) : lines_(Details::decodedText(contents)) {
    readBanner();
    try {
      readSize();
      for (Words words; next(words); ++count_) readEntry(words);
    } catch (const InvalidInput& error) {
      throw InvalidInput(text("line ", line_, ": ", error.what()));
    }
    if (count_ < expected_)
      throw InvalidInput(
          text("it is truncated: it has ", count_, " of its ", expected_, " entries"));
  }

  Index rows = 0;
  Index columns = 0;
  std::vector<Entry> all;  ///< Mirrored ones included, numbered from 1.

 private:
  void readBanner() {
    std::string banner;
    std::getline(lines_, banner);
    const Words words = wordsOf(Details::folded(banner));
    if (words.size() != 5 || words[0] != "%%matrixmarket" || words[1] != "matrix") {
      throw InvalidInput(
          "it does not start with \"%%MatrixMarket matrix\" and its format, field and symmetry");
    }
    const auto require = [](const std::string& word, const Words& allowed) {
      if (std::count(allowed.begin(), allowed.end(), word) > 0) return;
      throw InvalidInput(text("its first line says ", Details::inQuotes(word), "; give ",
                              Details::alternatives(allowed)));
    };
    require(words[2], {"coordinate", "array"});
    require(words[3], {"real", "integer", "double"});
    require(words[4], {"general", "symmetric", "skew-symmetric"});
    isArray_ = words[2] == "array";
    mirror_ = words[4] == "general" ? 0 : words[4] == "symmetric" ? 1 : -1;
  }

  bool next(Words& words) {
    for (std::string line; std::getline(lines_, line);) {
      ++line_;
      words = wordsOf(line);
      if (!words.empty() && words[0][0] != '%') return true;
    }
    return false;
  }

  static Index numberUpTo(const std::string& word, Index least, Index most) {
    const Index number = Details::parseInteger(word);
    if (number < least || number > most)
      throw InvalidInput(text(number, " is not between ", least, " and ", most));
    return number;
  }

  void readSize() {
    Words words;
    if (!next(words) || words.size() != (isArray_ ? 2U : 3U)) {
      throw InvalidInput(isArray_ ? "expected the rows and columns"
                                  : "expected the rows, columns and entries");
    }
    constexpr Index most = std::numeric_limits<int>::max();
    rows = numberUpTo(words[0], 1, most);
    columns = numberUpTo(words[1], 1, most);
    if (mirror_ != 0 && rows != columns) throw InvalidInput("a symmetric matrix must be square");
    expected_ = !isArray_      ? numberUpTo(words[2], 0, most)
                : mirror_ == 0 ? rows * columns
                               : rows * (rows + mirror_) / 2;
    position_ = {mirror_ < 0 ? 2 : 1, 1, 0};
  }

  void readEntry(const Words& words) {
    if (count_ == expected_)
      throw InvalidInput(text("there are more than the ", expected_, " entries announced"));
    if (words.size() != (isArray_ ? 1U : 3U)) {
      throw InvalidInput(text("expected ", isArray_ ? "one value" : "a row, a column and a value",
                              "; the file may be truncated"));
    }
    Entry entry = isArray_
                      ? position_
                      : Entry{numberUpTo(words[0], 1, rows), numberUpTo(words[1], 1, columns), 0};
    entry.value = Details::parseReal(words.back());
    if (++position_.row > rows) {
      ++position_.column;
      position_.row = mirror_ == 0 ? 1 : position_.column + (mirror_ < 0 ? 1 : 0);
    }
    if (isArray_ && entry.value == 0) return;
    all.push_back(entry);
    if (mirror_ == 0 || entry.row == entry.column) return;
    const int side = entry.row > entry.column ? 1 : -1;
    if (std::exchange(side_, side) == -side)
      throw InvalidInput("symmetric storage has one triangle, but here are both");
    all.push_back({entry.column, entry.row, mirror_ * entry.value});
  }

  std::istringstream lines_;
  Index line_ = 1;
  bool isArray_ = false;
  int mirror_ = 0;  // the factor of an entry's mirror image
  int side_ = 0;    // of the diagonal, that the entries have been on
  Index expected_ = 0;
  Index count_ = 0;
  Entry position_{};  // of an array's next entry
};

}  // namespace

MatrixMarketText matrixText(const std::string& fileContents) {
  const Entries entries(fileContents);
  std::string lines = text("%%MatrixMarket matrix coordinate real general\n", entries.rows, ' ',
                           entries.columns, ' ', entries.all.size(), '\n');
  for (const Entry& entry : entries.all) {
    lines.append(std::to_string(entry.row))
        .append(" ")
        .append(std::to_string(entry.column))
        .append(" ")
        .append(Details::formatReal(entry.value))
        .append("\n");
  }
  return {entries.rows, entries.columns, lines};
}

MatrixMarketText vectorText(const std::string& fileContents, Index size) {
  const Entries entries(fileContents);
  if (entries.rows > 1 && entries.columns > 1)
    throw InvalidInput(text("it is ", entries.rows, " x ", entries.columns, ", not a vector"));
  if (entries.rows * entries.columns != size) return {entries.rows * entries.columns, 1, {}};
  std::vector<double> values(size, 0.0);
  for (const Entry& entry : entries.all) values[entry.row + entry.column - 2] += entry.value;
  std::string lines = text("%%MatrixMarket matrix array real general\n", values.size(), " 1\n");
  for (const double value : values) lines.append(Details::formatReal(value)).append("\n");
  return {static_cast<Index>(values.size()), 1, lines};
}

}  // namespace TimeSchur::Driver

#include "matrices/TimeSchur_MatrixFile.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <sstream>
#include <utility>
#include <vector>

#include "TimeSchur_Index.hpp"
#include "TimeSchur_InvalidInput.hpp"
#include "text/TimeSchur_Encoding.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_SharedFile.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using std::to_string;
using Words = std::vector<std::string>;

/// The memory that this process may have, in bytes.
double memoryLimit() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  if (double container = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> container)
    bytes = std::min(bytes, container);
  return bytes;
}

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

/// Names the formats that people have in place of Matrix Market's.
void refuseOtherFormats(const std::string& bytes) {
  const auto startsWith = [&](const char* magic) { return bytes.rfind(magic, 0) == 0; };
  const auto refuse = [](const std::string& format, const char* matrix) {
    throw InvalidInput("it is " + format +
                       ", not a Matrix Market file; convert each matrix in Python with "
                       "scipy.io.mmwrite(\"A.mtx\", " +
                       matrix + ")");
  };
  if (startsWith("MATLAB 7.3"))
    refuse("a MATLAB .mat file of version 7.3", "mat73.loadmat(file)[\"A\"]");
  if (startsWith("MATLAB")) refuse("a MATLAB .mat file", "scipy.io.loadmat(file)[\"A\"]");
  if (startsWith("PK\3\4"))
    refuse("a .npz file or another zip archive", "scipy.sparse.load_npz(file)");
  if (startsWith("\x93NUMPY")) refuse("a NumPy .npy file", "numpy.load(file)");
  if (bytes.size() > 257 + 5 && bytes.compare(257, 5, "ustar") == 0)
    throw InvalidInput("it is a tar archive; unpack it, and name the .mtx file inside");
}

class Entries {
 public:
  explicit Entries(const std::string& contents) : lines_(decodedText(contents)) {
    readBanner();
    try {
      readSize();
      for (Words words; next(words); ++count_) {
        readEntry(words);
        endsInsideLine = lines_.eof();
      }
    } catch (const InvalidInput& error) {
      throw InvalidInput("line " + to_string(line_) + ": " + error.what());
    }
    if (count_ < expected_)
      throw InvalidInput("it is truncated: it has " + to_string(count_) + " of its " +
                         to_string(expected_) + " entries");
  }

  Index rows = 0;
  Index columns = 0;
  std::vector<Triplet> all;
  bool endsInsideLine = false;

 private:
  void readBanner() {
    std::string banner;
    std::getline(lines_, banner);
    const Words words = wordsOf(folded(banner));
    if (words.size() != 5 || words[0] != "%%matrixmarket" || words[1] != "matrix") {
      throw InvalidInput(
          "it does not start with \"%%MatrixMarket matrix\" and its format, field and symmetry");
    }
    const auto require = [](const std::string& word, const Words& allowed) {
      if (std::count(allowed.begin(), allowed.end(), word) > 0) return;
      throw InvalidInput("its first line says " + inQuotes(word) + "; give " +
                         alternatives(allowed));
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
    const Index number = parseInteger(word);
    if (number < least || number > most)
      throw InvalidInput(to_string(number) + " is not between " + to_string(least) + " and " +
                         to_string(most));
    return number;
  }

  static Index indexUpTo(const std::string& word, Index most) {
    if (word == "0")
      throw InvalidInput(
          "an index is 0, but Matrix Market counts rows and columns from 1; add 1 to each");
    return numberUpTo(word, 1, most);
  }

  void requireMemory() const {
    // A solve keeps about this much for each unknown, and for each entry of a file.
    constexpr double perUnknown = 1000, perEntry = 64;
    const double bytes = perUnknown * static_cast<double>(std::max(rows, columns)) +
                         (isArray_ ? sizeof(double) : perEntry) * static_cast<double>(expected_);
    if (bytes <= memoryLimit()) return;
    throw InvalidInput("it announces " + to_string(rows) + " x " + to_string(columns) + " with " +
                       to_string(expected_) + " entries, which needs about " +
                       formatReal(std::ceil(bytes / 1e9)) + " GB of memory, and there are " +
                       formatReal(std::floor(memoryLimit() / 1e8) / 10) + " GB");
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
    requireMemory();
    position_ = {mirror_ < 0 ? 2 : 1, 1, 0};
  }

  void readEntry(const Words& words) {
    if (count_ == expected_)
      throw InvalidInput("there are more than the " + to_string(expected_) + " entries announced");
    if (words.size() != (isArray_ ? 1U : 3U)) {
      throw InvalidInput(std::string("expected ") +
                         (isArray_ ? "one value" : "a row, a column and a value") +
                         "; the file may be truncated");
    }
    Entry entry =
        isArray_ ? position_ : Entry{indexUpTo(words[0], rows), indexUpTo(words[1], columns), 0};
    entry.value = parseReal(words.back());
    if (++position_.row > rows) {
      ++position_.column;
      position_.row = mirror_ == 0 ? 1 : position_.column + (mirror_ < 0 ? 1 : 0);
    }
    if (isArray_ && entry.value == 0) return;
    const auto row = static_cast<int>(entry.row - 1), column = static_cast<int>(entry.column - 1);
    all.push_back({row, column, entry.value});
    if (mirror_ == 0 || entry.row == entry.column) return;
    const int side = entry.row > entry.column ? 1 : -1;
    if (std::exchange(side_, side) == -side)
      throw InvalidInput("symmetric storage has one triangle, but here are both");
    all.push_back({column, row, mirror_ * entry.value});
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

MatrixFile readMatrixFile(const std::string& path) {
  const std::string bytes = readBytes(path, "matrix", static_cast<std::size_t>(memoryLimit() / 4));
  refuseOtherFormats(bytes);
  Entries entries(bytes);
  return {static_cast<int>(entries.rows), static_cast<int>(entries.columns), std::move(entries.all),
          entries.endsInsideLine};
}

}  // namespace TimeSchur::Details

#include <unistd.h>

#include <Teuchos_DefaultComm.hpp>
#include <cstring>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <random>

#include "Refuses.hpp"
#include "TimeSchur_TableFile.hpp"
#include "tables/TimeSchur_TableFormats.hpp"
#include "text/TimeSchur_Numbers.hpp"

namespace TimeSchur::Details {
namespace {

using Reals = std::vector<double>;
using Texts = std::vector<std::string>;
using Rows = std::pair<Reals, Reals>;

/// Only rank 0 has the file, so each test also shows that results and errors reach every rank.
class ReadTable : public testing::Test {
 protected:
  ReadTable() {
    file.path = std::filesystem::temp_directory_path() / ("table" + std::to_string(getpid()));
  }
  ~ReadTable() override { std::filesystem::remove(file.path); }

  Table table(const std::string& bytes) const {
    const auto comm = Teuchos::DefaultComm<int>::getComm();
    if (comm->getRank() == 0) std::ofstream(file.path, std::ios::binary) << bytes;
    if (name.empty()) return TimeSchur::readTable(file, *comm);
    return locatedAt(file.path, [&] {
      TableRows rows = readRows({file, name}, *comm);
      return tableOf(rows, file);
    });
  }

  Rows read(const std::string& bytes) const {
    const Table all = table(bytes);
    Rows rows{all.switchTimes(all.firstTime(), all.lastTime()), {}};
    for (const double t : rows.first) rows.second.push_back(all(t));
    return rows;
  }

  Reals timesOf(const Texts& cells) const {
    std::string text = "when;x\n";
    for (const std::string& cell : cells) text += cell + ";1\n";
    return read(text).first;
  }

  testing::AssertionResult isRefused(const std::string& bytes, Texts words) const {
    words.push_back(file.path);
    return refuses([&] { read(bytes); }, words);
  }

 public:
  TableFile file;
  std::string name;
};

TEST_F(ReadTable, ReadsTheWaysPeopleSaveATable) {
  const Rows expected{{0, 0.5}, {1.25, -2}};
  name = "x";
  for (const char* text : {
           "0,1.25\n.5,-2",
           "Run 7, Seattle\n2020\nrate,1000\n\nt,x\ns,m/s\n0,1.25\n# pause\n,\n0.5,-2\n\n",
           "sep=;\r\nt;x;\r\n0;1,25;\r\n0,5;-2;\r\n",
           "\"t\",\"x\"\n\"0\",\"1,25\"\n\"0,5\",\"-2\"\n",
           "t,note,x\n0,\"a, \"\"b\"\"\nc\",1.25\n0.5,5\" pipe,-2\n",
           "t\ty\tX [\xB0"
           "C]\n0\t\t1.25\n0.5\tNaN\t-2\n",
           "# made by hand\n# t y x\n  0  7  1.25\n0.5  7 \t -2  \n",
           "t (s)  wind speed  x (m)\n0 7 1,25\n0,5 7 -2\n",
           "t, x\n+0, 1.25D0\n5e-1, \xE2\x88\x92"
           "2\n",
       }) {
    EXPECT_EQ(read(text), expected) << text;
  }
}

TEST_F(ReadTable, ReadsAGzippedTableOnlyIfItIsWhole) {
  std::string packed(
      "\37\213\10\0\0\0\0\0\2\3\63\320\61\342\62\324\61\346\2\0\225\315\216\206\10\0\0\0", 28);
  EXPECT_EQ(read(packed), (Rows{{0, 1}, {2, 3}}));
  EXPECT_TRUE(isRefused(packed.substr(0, packed.size() - 9), {"truncated"}));
  ++packed[packed.size() - 8];
  EXPECT_TRUE(isRefused(packed, {"damaged"}));
}

TEST_F(ReadTable, ReadsThousandsSeparatorsThatAllowOneReading) {
  const Rows expected{{0, 1}, {1.125, -1234567.125}};
  EXPECT_EQ(read("0,1.125\n1,\"-1,234,567.125\"\n"), expected);
  EXPECT_EQ(read("0\t1,125\n1\t-1.234.567,125\n"), expected);
  EXPECT_EQ(read("0;1,125\n1;-1\u00A0234\u00A0567,125\n"), expected);
  EXPECT_TRUE(isRefused("0;1\n1;1,23.5\n", {"line 2", "1,23.5"}));
}

TEST_F(ReadTable, ChoosesColumnsByNameOrNumber) {
  const std::string text = "a,time,temperature,b,b\n1,2,3,4,5\n6,7,8,9,10\n";
  EXPECT_TRUE(isRefused(text, {"\"time\"", "give the Time Column"}));
  file.timeColumn = "1";
  EXPECT_TRUE(isRefused(text, {"Column must be given", "\"temperature\""}));
  name = "Temperature";
  EXPECT_EQ(read(text), (Rows{{1, 6}, {3, 8}}));
  file.timeColumn = "time";
  file.column = "5";
  EXPECT_EQ(read(text), (Rows{{2, 7}, {5, 10}}));
  for (const auto& [column, words] : {std::pair{"temprature", "did you mean \"temperature\""},
                                      {"b", "columns 4 and 5"},
                                      {"6", "from 1 to 5"},
                                      {"2", "also the time"}}) {
    file.column = column;
    EXPECT_TRUE(isRefused(text, {words}));
  }
  file.column = file.timeColumn = "";
  name = "T";
  EXPECT_EQ(read("t,heat\n0,1\n2,3\n"), (Rows{{0, 2}, {1, 3}}));
  EXPECT_TRUE(isRefused(",s,T\n0,5,1\n1,7,2\n", {"row numbers", "Time Column"}));
}

TEST_F(ReadTable, CountsDatesFromTheFirstRow) {
  EXPECT_EQ(timesOf({"2020-02-28T23:59:59.9", "2020-02-29 00:00:00,2"}), (Reals{0, 0.3}));
  file.timeUnit = "hours";
  EXPECT_EQ(timesOf({"2021-03-28T01:00+01:00", "2021-03-28T03:00+0200", "2021-03-28 02:30Z"}),
            (Reals{0, 1, 2.5}));
  EXPECT_EQ(timesOf({"12:30 AM", "9:00", "12:00:00 PM", "1:30 pm"}), (Reals{0, 8.5, 11.5, 13}));
  EXPECT_EQ(timesOf({"01/02/2020 08:00", "01/02/2020 09:00"}), (Reals{0, 1}));
  const Rows joined{{0, 2}, {4, 5}};
  EXPECT_EQ(read("day,clock,x\n2020-01-01,23:00,4\n2020-01-02,01:00,5\n"), joined);
  EXPECT_EQ(read("when x\n2020-01-01 23:00 4\n2020-01-02 01:00 5\n"), joined);
  file.timeUnit = "days";
  EXPECT_EQ(timesOf({"01.02.1900", "01.03.1900", "13.03.1900"}), (Reals{0, 28, 40}));
  EXPECT_EQ(timesOf({"2/1/2000", "3/1/2000", "3/13/2000"}), (Reals{0, 29, 41}));
  EXPECT_EQ(timesOf({"31-Dec-2020", "Jan 2, 2021", "2021-02"}), (Reals{0, 2, 32}));
  EXPECT_EQ(timesOf({"3", "5"}), (Reals{3, 5}));
  file.timeUnit = "hour";
  EXPECT_TRUE(isRefused("0,1\n1,2\n", {"Time Unit", "\"hours\""}));
}

TEST_F(ReadTable, RefusesWithTheLineAndTheCause) {
  const std::pair<const char*, Texts> cases[] = {
      {"t,x\n0,1\n\n2,2\n1,3\n", {"line 5", "out of order"}},
      {"t,x\n0,1\n0,2\n0,3\n", {"line 4", "repeated"}},
      {"t,x\n0,\n1,2\n2,3\n", {"line 2", "\"x\" is empty"}},
      {"t,x\n,1\n1,2\n2,3\n", {"line 2", "time is empty"}},
      {"t,x\nnoon,1\n1,2\n2,3\n", {"line 2", "\"noon\""}},
      {"t,x\n0,1\n1,NaN\n", {"line 3", "not finite"}},
      {"t,x\n0,1\n1,2 m\n", {"line 3", "\"2 m\""}},
      {"t,x\n0,1\n#N/A,2\n2,3\n", {"line 3", "#N/A"}},
      {"t,x\n0,1\n0,5,1,5\n", {"line 3", "4 cells"}},
      {"t x\n0 1\n1\n2 3\n", {"line 3", "1 cells"}},
      {"t;x\n0;1,5\n1;1.234\n", {"line 3", "ambiguous"}},
      {"t\tx\n0\t999\n1\t1,234\n", {"line 3", "ambiguous"}},
      {"t,x\n01/02/2020,1\n01/03/2020,2\n", {"line 2", "ambiguous"}},
      {"t,x\n01/13/2020,1\n01/14/2020,2\n15/01/2020,3\n", {"line 4", "calendar"}},
      {"t,x\n2021-02-28,1\n2021-02-29,2\n", {"line 3", "calendar"}},
      {"t,x\n2021-02-01 10:00Z,1\n2021-02-01 11:00,2\n", {"line 3", "time zone"}},
      {"t,x\n2021-02-01,1\n5,2\n", {"line 3", "like the first"}},
      {"t,x\n", {"no rows"}},
      {"t,x\n0,1\n", {"has 1"}},
      {"x\n1\n2\n", {"two columns"}},
      {"PK\3\4", {"compressed"}}};
  for (const auto& [text, words] : cases) EXPECT_TRUE(isRefused(text, words)) << text;
  file.path += ".absent";
  EXPECT_TRUE(refuses([&] { TimeSchur::readTable(file, *Teuchos::DefaultComm<int>::getComm()); },
                      {"cannot read the table"}));
}

TEST_F(ReadTable, PassesOnTheInterpolationAndExtrapolation) {
  file.interpolation = Table::Interpolation::Previous;
  file.extrapolation = Table::Extrapolation::Periodic;
  EXPECT_EQ(table("0,1\n1,2\n2,3\n")(5.5), 2);
}

template <class Number>
std::string npy(const std::string& type, bool isByColumn, const std::string& shape,
                const std::vector<Number>& numbers, char version = 1) {
  const std::string header = "{'descr': '" + type +
                             "', 'fortran_order': " + (isByColumn ? "True" : "False") +
                             ", 'shape': " + shape + ", }\n";
  std::string bytes = std::string("\x93NUMPY") + version + '\0' + static_cast<char>(header.size()) +
                      std::string(version == 1 ? 1 : 3, '\0') + header;
  for (const Number number : numbers) {
    char piece[sizeof number];
    std::memcpy(piece, &number, sizeof number);
    if (type[0] == '>') std::reverse(piece, piece + sizeof number);
    bytes.append(piece, sizeof number);
  }
  return bytes;
}

TEST_F(ReadTable, ReadsNumPyArrays) {
  const Rows expected{{0, 1, 2}, {-5, 6, 7}};
  EXPECT_EQ(read(npy<double>("<f8", false, "(3, 2)", {0, -5, 1, 6, 2, 7})), expected);
  EXPECT_EQ(read(npy<float>(">f4", true, "(3, 2)", {0, 1, 2, -5, 6, 7}, 2)), expected);
  EXPECT_EQ(read(npy<std::int16_t>(">i2", false, "(3, 2)", {0, -5, 1, 6, 2, 7}, 3)), expected);
  EXPECT_EQ(read(npy<std::int64_t>("<i8", true, "(3, 2)", {0, 1, 2, -5, 6, 7})), expected);
  EXPECT_TRUE(isRefused(npy<double>("<c16", false, "(1, 2)", {0, 1, 2, 3}), {"\"<c16\""}));
  EXPECT_TRUE(isRefused(npy<double>("<f8", false, "(2,)", {0, 1}), {"1-D"}));
  EXPECT_TRUE(isRefused(npy<double>("<f8", false, "(9, 2)", {0, 1}), {"cut short"}));
  EXPECT_TRUE(isRefused(npy<double>("<f8", false, "(2, 2)", {0, 1, 1, NAN}), {"row 2", "finite"}));
  EXPECT_TRUE(isRefused(npy<double>("<f8", false, "(2, 2)", {}).substr(0, 30), {"header"}));
  const std::string wide = npy<std::uint8_t>("|u1", false, "(2, 3)", {0, 1, 200, 3, 4, 5});
  EXPECT_TRUE(isRefused(wide, {"transpose"}));
  file.column = "3";
  EXPECT_EQ(read(wide), (Rows{{0, 3}, {200, 5}}));
}

/// Writes a random table in a random dialect.
class RandomCsv {
 public:
  explicit RandomCsv(unsigned seed) : random_(seed) {
    if (below(4) == 0 && separator_ == ";") line("sep=;");
    if (below(2) == 0) line("# logger 12; 3 channels, 50 Hz");
    const bool hasHeader = below(4) > 0;
    if (hasHeader && below(2) == 0) line("Station M\xFCnchen, March 2021");
    if (hasHeader) row("time", "level", "other");
    if (hasHeader && below(2) == 0) row("s", "\xB0K", "-");
    column = hasHeader ? "level" : std::to_string(wanted_ + 1);

    const char* const dateFormats[] = {"%FT%T", "%F %TZ", "%d.%m.%Y %T", "%m/%d/%Y %T"};
    const char* dateFormat = below(2) == 0 ? dateFormats[below(4)] : nullptr;
    if (dateFormat != nullptr && isSpaced_) dateFormat = dateFormats[0];
    std::time_t elapsed = 0;
    for (int count = 2 + below(30); count > 0; --count, elapsed += 1 + below(1000000)) {
      // 14 March proves the order of day and month.
      const std::time_t moment = 1615680000 + elapsed;
      char date[40] = "";
      if (dateFormat != nullptr) std::strftime(date, sizeof date, dateFormat, std::gmtime(&moment));
      rows.first.push_back(dateFormat != nullptr ? elapsed : elapsed / 16.0 - 0.0625);
      rows.second.push_back(std::ldexp(random_() - 2e9, below(80) - 60) / 3);
      row(dateFormat != nullptr ? date : number(rows.first.back()), number(rows.second.back()),
          pick({"NaN", "ok", "7", isSpaced_ ? "-" : ""}));
      if (below(10) == 0) line(pick({"", "  ", "# 1, 2", separator_}));
    }
    encode();
  }

  std::string bytes;
  std::string column;
  Rows rows;

 private:
  int below(int count) { return static_cast<int>(random_() % count); }
  std::string pick(const Texts& texts) { return texts[below(static_cast<int>(texts.size()))]; }
  void line(const std::string& text) { bytes += text + lineEnd_; }

  std::string number(double value) const {
    std::string text = formatReal(value);
    if (hasDecimalComma_) std::replace(text.begin(), text.end(), '.', ',');
    return text;
  }

  void row(const std::string& time, const std::string& value, const std::string& other) {
    std::string text = quote_ + time + quote_;
    for (int i = 1; i < width_; ++i)
      text += separator_ + quote_ + (i == wanted_ ? value : other) + quote_;
    line(hasTrailingSeparator_ ? text + separator_ : text);
  }

  /// From Latin-1 to itself, UTF-8 with a byte-order mark, or UTF-16.
  void encode() {
    const int encoding = below(3);
    if (encoding == 0) return;
    std::string encoded = encoding == 1 ? "\xEF\xBB\xBF" : "\xFF\xFE";
    for (const unsigned char c : bytes) {
      const bool isPair = encoding == 1 && c >= 128;
      if (isPair) encoded += static_cast<char>(0xC0 | c >> 6);
      encoded += static_cast<char>(isPair ? 0x80 | (c & 0x3F) : c);
      if (encoding == 2) encoded += '\0';
    }
    bytes = encoded;
  }

  std::mt19937 random_;
  std::string separator_ = pick({",", ", ", ";", "\t", " ", "   "});
  std::string lineEnd_ = pick({"\n", "\r\n", "\r"});
  std::string quote_ = pick({"", "", "\""});
  bool isSpaced_ = separator_[0] == ' ';
  bool hasDecimalComma_ = (separator_[0] != ',' || !quote_.empty()) && below(2) == 0;
  bool hasTrailingSeparator_ = below(4) == 0;
  int width_ = 2 + below(4);
  int wanted_ = 1 + below(width_ - 1);
};

TEST_F(ReadTable, ReadsBackRandomTablesInRandomDialects) {
  for (unsigned seed = 0; seed < 2000; ++seed) {
    const RandomCsv csv(seed);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + csv.bytes);
    file.column = csv.column;
    Rows rows;
    ASSERT_NO_THROW(rows = read(csv.bytes));
    ASSERT_EQ(rows, csv.rows);
  }
}

}  // namespace
}  // namespace TimeSchur::Details

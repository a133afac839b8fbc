#include <cstdint>
#include <cstring>

#include "TimeSchur_InvalidInput.hpp"
#include "tables/TimeSchur_TableFormats.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

// A .npy file is the magic string, two bytes of version, the header's length, a header such as
// {'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), }, and the numbers.

namespace TimeSchur::Details {
namespace {

constexpr std::string_view magic = "\x93NUMPY";

[[noreturn]] void refuseDamaged() {
  throw InvalidInput("the NumPy header is damaged or cut short; write the file with numpy.save");
}

std::uint64_t unsignedOf(std::string_view bytes, bool isBigEndian) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bits = bits << 8 | static_cast<unsigned char>(bytes[isBigEndian ? i : bytes.size() - 1 - i]);
  }
  return bits;
}

/// Removes all that precedes the numbers from `bytes`, and returns the header.
std::string_view takeHeader(std::string_view& bytes) {
  if (bytes.size() < 12) refuseDamaged();
  const int version = static_cast<unsigned char>(bytes[magic.size()]);
  if (version < 1 || version > 3) {
    throw InvalidInput("the NumPy format is " + std::to_string(version) + "; give 1, 2 or 3");
  }
  const std::size_t start = version == 1 ? 10 : 12;
  const std::size_t length = unsignedOf(bytes.substr(8, start - 8), false);
  if (length > bytes.size() - start) refuseDamaged();
  const std::string_view header = bytes.substr(start, length);
  bytes.remove_prefix(start + length);
  return header;
}

/// The header from the value of `key` on; never empty.
std::string_view valueOf(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == header.npos || trimmed(header.substr(colon + 1)).empty()) refuseDamaged();
  return trimmed(header.substr(colon + 1));
}

class NumberType {
 public:
  explicit NumberType(std::string_view header) {
    const std::string_view value = valueOf(header, "descr");
    const bool isRecord = value[0] == '[';
    const std::string_view name = value.substr(1, value.find(value[0], 1) - 1);
    for (const std::string_view known :
         {"f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"}) {
      if (name.size() != 3 || name.substr(1) != known) continue;
      isBigEndian_ = name[0] == '>';
      kind_ = name[1];
      size_ = name[2] - '0';
      return;
    }
    throw InvalidInput("the array's type is " + (isRecord ? "structured" : inQuotes(name)) +
                       "; save float64, float32 or integers");
  }

  std::size_t size() const { return size_; }

  double at(std::string_view numbers, std::size_t index) const {
    const std::uint64_t bits = unsignedOf(numbers.substr(index * size_, size_), isBigEndian_);
    if (kind_ == 'u') return static_cast<double>(bits);
    if (kind_ == 'i') {
      const std::uint64_t sign = std::uint64_t{1} << (8 * size_ - 1);
      return static_cast<double>(static_cast<std::int64_t>((bits ^ sign) - sign));
    }
    return size_ == 8 ? fromBits<double>(bits) : fromBits<float>(static_cast<std::uint32_t>(bits));
  }

 private:
  template <class Real, class Bits>
  static double fromBits(Bits bits) {
    Real value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }

  bool isBigEndian_ = false;
  char kind_ = 0;
  std::size_t size_ = 0;
};

/// The rows and the columns.
std::pair<std::size_t, std::size_t> shapeOf(std::string_view header, bool mayBeColumn) {
  const std::string_view value = valueOf(header, "shape");
  if (value[0] != '(' || value.find(')') == value.npos) refuseDamaged();
  std::vector<std::string_view> sizes = splitAt(value.substr(1, value.find(')') - 1), ',');
  if (sizes.back().empty()) sizes.pop_back();
  if (sizes.size() == 1 && mayBeColumn) sizes.emplace_back("1");
  if (sizes.size() != 2) {
    throw InvalidInput(
        "the array is " + std::to_string(sizes.size()) +
        "-D; save a 2-D one, such as numpy.column_stack([t, x]), or give a Time Step");
  }
  for (const std::string_view size : sizes) {
    if (!isDigits(size) || size[0] == '-') refuseDamaged();
  }
  return {parseInteger(sizes[0]), parseInteger(sizes[1])};
}

}  // namespace

bool isNpy(std::string_view bytes) { return bytes.substr(0, magic.size()) == magic; }

TableRows parseNpyTable(std::string_view bytes, const ColumnRequest& request) {
  const std::string_view header = takeHeader(bytes);
  const NumberType type(header);
  const bool isByColumn = valueOf(header, "fortran_order")[0] == 'T';
  const double step = request.file.timeStep;
  const auto [rows, count] = shapeOf(header, step > 0);
  const std::string shape =
      std::to_string(rows) + " rows and " + std::to_string(count) + " columns";
  if (count > 0 && rows > bytes.size() / type.size() / count) {
    throw InvalidInput("the file is cut short of its " + shape);
  }
  if (rows == 2 && count > 2 && request.file.column.empty()) {
    throw InvalidInput("the array has " + shape + "; transpose it, or give the Column");
  }

  const Columns columns{count, {}};
  const std::size_t time = columns.timeColumn(request);
  const std::size_t value = columns.valueColumn(request, time, step > 0 ? 0 : 1);
  const std::size_t rowStep = isByColumn ? 1 : count, columnStep = isByColumn ? rows : 1;
  TableRows table{std::vector<double>(rows), std::vector<double>(rows)};
  for (std::size_t row = 0; row < rows; ++row) {
    table.times[row] = step > 0 ? step * static_cast<double>(row)
                                : type.at(bytes, row * rowStep + time * columnStep);
    table.values[row] = type.at(bytes, row * rowStep + value * columnStep);
  }
  return table;
}

}  // namespace TimeSchur::Details

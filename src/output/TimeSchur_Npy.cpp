#include "output/TimeSchur_Npy.hpp"

namespace TimeSchur::Driver {

std::string Npy::header(std::size_t rowBytes) const {
  // Format 1.0: the magic string, the version, and the dictionary's length in two bytes.
  constexpr char dictionaryBytes = 118;
  const std::string start{'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, dictionaryBytes, 0};
  const std::string type = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "<f8" : ">f8";
  const std::size_t columns = 1 + variables_;
  std::string dictionary = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" +
                           std::to_string(rowBytes / (columns * sizeof(double))) + ", " +
                           std::to_string(columns) + "), }";
  dictionary.resize(dictionaryBytes - 1, ' ');
  return start + dictionary + '\n';
}

void Npy::appendRow(std::string& bytes, double time, const double* state) const {
  bytes.append(reinterpret_cast<const char*>(&time), sizeof time);
  bytes.append(reinterpret_cast<const char*>(state), variables_ * sizeof(double));
}

}  // namespace TimeSchur::Driver

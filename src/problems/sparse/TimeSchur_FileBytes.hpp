#pragma once

#include <string>

namespace TimeSchur::Driver {

/// The memory that this process may have, in bytes.
double memoryLimit();

/// The bytes of a file or pipe, unpacked if they are gzip's. Throws InvalidInput.
std::string unpackedBytes(const std::string& path);

}  // namespace TimeSchur::Driver

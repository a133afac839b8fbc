#include "problems/sparse/TimeSchur_FileBytes.hpp"

#include <sys/resource.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>

#include "TimeSchur_InvalidInput.hpp"

namespace TimeSchur::Driver {

double memoryLimit() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  if (double container = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> container)
    bytes = std::min(bytes, container);
  return bytes;
}

// zlib passes other files through as they are.
std::string unpackedBytes(const std::string& path) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
  const double most = memoryLimit() / 4;
  std::string bytes;
  char piece[1 << 16];
  for (int count = 0; file && (count = gzread(file.get(), piece, sizeof piece)) > 0;) {
    bytes.append(piece, count);
    if (static_cast<double>(bytes.size()) > most) throw InvalidInput("it does not fit in memory");
  }
  int status = Z_ERRNO;
  if (file) gzerror(file.get(), &status);
  if (status == Z_OK) return bytes;
  throw InvalidInput(status == Z_ERRNO ? "it cannot be read: " + std::string(std::strerror(errno))
                     : status == Z_BUF_ERROR ? "it is truncated: its gzip data end early"
                                             : "its gzip data are damaged");
}

}  // namespace TimeSchur::Driver

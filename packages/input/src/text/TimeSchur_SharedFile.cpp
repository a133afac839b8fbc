#include "text/TimeSchur_SharedFile.hpp"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <memory>

#include "TimeSchur_InvalidInput.hpp"

namespace TimeSchur::Details {

std::string readBytes(const std::string& path, const std::string& kind, std::size_t limit) {
  std::string bytes;
  std::error_code hasNoSize;
  const std::uintmax_t size = std::filesystem::file_size(path, hasNoSize);
  if (!hasNoSize && size <= limit) bytes.reserve(size);

  // zlib passes other files through as they are.
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
  // Piece by piece, since a pipe has no size to ask for.
  char piece[1 << 16];
  for (int count = 0; file && (count = gzread(file.get(), piece, sizeof piece)) > 0;) {
    bytes.append(piece, count);
    if (bytes.size() > limit || (!hasNoSize && size > limit)) {
      throw InvalidInput("the " + kind + " is larger than the limit of " +
                         std::to_string(limit >> 20) + " MiB");
    }
  }
  int status = Z_ERRNO;
  if (file) gzerror(file.get(), &status);
  if (status == Z_OK) return bytes;
  const char* reason = status == Z_ERRNO       ? std::strerror(errno)
                       : status == Z_BUF_ERROR ? "its gzip data are truncated"
                                               : "its gzip data are damaged";
  throw InvalidInput("cannot read the " + kind + ": " + reason);
}

void onRankZero(const Teuchos::Comm<int>& comm, const std::function<void()>& action) {
  std::string failure;
  try {
    if (comm.getRank() == 0) action();
  } catch (const std::exception& error) {
    failure = *error.what() != '\0' ? error.what() : "an exception without a message";
  }
  broadcast(comm, failure);
  if (!failure.empty()) throw InvalidInput(failure);
}

void broadcastBytes(const Teuchos::Comm<int>& comm, void* data, std::size_t size) {
  constexpr std::size_t most = std::size_t{1} << 30;  // MPI counts in ints
  for (std::size_t done = 0; done < size; done += most) {
    comm.broadcast(0, static_cast<int>(std::min(most, size - done)),
                   static_cast<char*>(data) + done);
  }
}

}  // namespace TimeSchur::Details

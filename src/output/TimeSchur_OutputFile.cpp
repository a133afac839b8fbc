#include "output/TimeSchur_OutputFile.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <cmath>
#include <fstream>
#include <optional>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

namespace fs = std::filesystem;

// N, if the path is /dev/fd/N.
std::optional<int> descriptorNamed(const fs::path& path) {
  std::error_code ignored;
  if (!fs::equivalent(path.parent_path(), "/dev/fd", ignored)) return std::nullopt;
  const std::string name = path.filename().string();
  const char* const end = name.data() + name.size();
  int descriptor = -1;
  if (std::from_chars(name.data(), end, descriptor).ptr != end) return std::nullopt;
  return descriptor;
}

// Unlike fs::canonical this follows a link to a file that does not exist yet, and it stops at a
// descriptor, whose file belongs to whoever opened it.
fs::path followLinks(fs::path path) {
  constexpr int maxLinks = 40;
  for (int count = 0; count < maxLinks && !descriptorNamed(path); ++count) {
    std::error_code notLink;
    const fs::path link = fs::read_symlink(path, notLink);
    if (notLink) break;
    path = path.parent_path() / link;
  }
  return path;
}

bool isWrittenInPlace(const fs::path& target) {
  std::error_code ignored;
  const fs::file_status status = fs::status(target, ignored);
  return descriptorNamed(target) || (fs::exists(status) && !fs::is_regular_file(status));
}

fs::path partialOf(fs::path target) {
  return target.replace_extension(".partial" + target.extension().string());
}

// A descriptor that closes on exec was not inherited: it is some library's.
bool isInheritedForWriting(int descriptor) {
  return ::fcntl(descriptor, F_GETFD) == 0 &&
         (::fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY;
}

}  // namespace

OutputFile::OutputFile(std::string path, std::string role)
    : path_(std::move(path)),
      role_(std::move(role)),
      target_(followLinks(path_)),
      inPlace_(isWrittenInPlace(target_)) {
  if (inPlace_) {
    openInPlace();
    return;
  }
  // Renaming would get past a read-only file's protection.
  if (::access(target_.c_str(), W_OK) != 0 && errno != ENOENT) fail(errno);
  // Only a trial, so that a run killed before it writes leaves nothing behind.
  openTemporary();
  discard();
}

OutputFile::~OutputFile() { discard(); }

double OutputFile::freeBytes() const {
  std::error_code error;
  const auto space =
      std::filesystem::space(std::filesystem::absolute(target_, error).parent_path(), error);
  return inPlace_ || error || space.capacity == 0 ? HUGE_VAL : static_cast<double>(space.free);
}

bool OutputFile::replacesOtherThan(std::string_view start) const {
  std::error_code absent;
  if (inPlace_ || fs::is_empty(target_, absent) || absent) return false;
  std::string first(start.size(), '\0');
  std::ifstream(target_, std::ios::binary)
      .read(first.data(), static_cast<std::streamsize>(first.size()));
  return first != start;
}

void OutputFile::write(std::string_view bytes) {
  if (descriptor_ < 0) openTemporary();
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0)
      bytes.remove_prefix(written);
    else if (errno != EINTR)
      fail(errno);
  }
}

void OutputFile::rewriteStart(std::string_view bytes) {
  if (::lseek(descriptor_, 0, SEEK_SET) != 0) fail(errno);
  write(bytes);
}

void OutputFile::commit() {
  // Some file systems report a full disk only here.
  if (!temporary_.empty() && ::fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
  commitAs(target_);
}

std::string OutputFile::commitPartial() {
  std::string name = inPlace_ ? path_ : partialOf(target_).string();
  commitAs(name);
  return name;
}

void OutputFile::openInPlace() {
  if (const auto inherited = descriptorNamed(target_)) {
    if (!isInheritedForWriting(*inherited)) fail(EBADF);
    // A duplicate shares the offset, so a redirection with > or >> keeps its meaning.
    descriptor_ = ::fcntl(*inherited, F_DUPFD_CLOEXEC, 0);
  } else {
    descriptor_ = ::open(target_.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY);
  }
  if (descriptor_ < 0) fail(errno);
}

void OutputFile::openTemporary() {
  constexpr std::size_t maxStem = 200;  // Leaves room for the suffix in a name of 255 bytes.
  const std::string stem = target_.filename().string().substr(0, maxStem);
  // Process numbers repeat across containers and hosts, hence the search for a free name.
  for (long number = ::getpid(); descriptor_ < 0; ++number) {
    const fs::path name = target_.parent_path() / (stem + "." + std::to_string(number) + ".tmp");
    descriptor_ = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ >= 0)
      temporary_ = name;
    else if (errno != EEXIST)
      fail(errno);
  }
  // Keep the old file's permissions, where the file system has any.
  struct stat old {};
  if (::stat(target_.c_str(), &old) == 0) ::fchmod(descriptor_, old.st_mode & 0777);
}

void OutputFile::commitAs(const fs::path& name) {
  if (descriptor_ < 0) openTemporary();
  if (::close(std::exchange(descriptor_, -1)) != 0) fail(errno);
  if (!inPlace_ && ::rename(temporary_.c_str(), name.c_str()) != 0) fail(errno);
  temporary_.clear();
}

void OutputFile::discard() {
  if (descriptor_ >= 0) ::close(std::exchange(descriptor_, -1));
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
  temporary_.clear();
}

void OutputFile::fail(int error) const {
  throw std::runtime_error("Cannot write the " + role_ + " to \"" + path_ +
                           "\": " + std::generic_category().message(error) + ".");
}

std::string partialName(const std::string& path) {
  const fs::path target = followLinks(path);
  return path.empty() || isWrittenInPlace(target) ? "" : partialOf(target).string();
}

bool hasExtension(const std::string& path, std::string_view extension) {
  return Details::folded(fs::path(path).extension().string()) == extension;
}

bool isStandardOutput(const std::string& path) {
  return descriptorNamed(followLinks(path)) == STDOUT_FILENO;
}

bool sameOutputFile(const std::string& path, const std::string& other) {
  if (path.empty() || other.empty() || isWrittenInPlace(followLinks(path))) return false;
  const auto fullName = [](const std::string& name) {
    std::error_code error;
    const fs::path full = fs::weakly_canonical(fs::absolute(followLinks(name), error), error);
    return error ? fs::path(name) : full;
  };
  // One file may have two full names, as on a second mount or where letter case is ignored.
  std::error_code absent;
  return fullName(path) == fullName(other) || fs::equivalent(path, other, absent);
}

}  // namespace TimeSchur::Driver

#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace TimeSchur::Driver {

/// A file that appears under its name only once it is complete: it is written under a temporary
/// name, and removed if it is never committed. Symbolic links are followed. Devices, pipes and
/// descriptors such as /dev/stdout are written in place.
///
/// Every failure throws std::runtime_error with the path and the cause.
class OutputFile {
 public:
  /// Checks that `path` can be written. `role`, such as "summary", names the file in messages.
  OutputFile(std::string path, std::string role);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// On its disk; infinite for a device or a pipe, or if that is not known.
  double freeBytes() const;
  /// Whether a commit would replace a file that is not empty and does not begin with `start`.
  bool replacesOtherThan(std::string_view start) const;
  void write(std::string_view bytes);
  bool canRewriteStart() const { return !inPlace_; }
  /// Replaces the first bytes written. Only a commit may follow.
  void rewriteStart(std::string_view bytes);
  void commit();
  /// Commits as NAME.partial.EXT, leaving NAME.EXT alone. Returns the name used. Does not wait
  /// for the disk, since the process may be about to be killed.
  std::string commitPartial();

 private:
  void openInPlace();
  void openTemporary();
  void commitAs(const std::filesystem::path& name);
  void discard();
  [[noreturn]] void fail(int error) const;

  std::string path_;
  std::string role_;
  std::filesystem::path target_;     // path_ with its links followed.
  std::filesystem::path temporary_;  // Empty unless that file exists.
  bool inPlace_ = false;
  int descriptor_ = -1;
};

/// Where an OutputFile at `path` puts a partial commit. Empty for none, or one written in place.
std::string partialName(const std::string& path);

/// Whether `path` ends in `extension`, such as ".svg", in any letter case.
bool hasExtension(const std::string& path, std::string_view extension);

/// Whether an OutputFile at `path` writes to this process's standard output.
bool isStandardOutput(const std::string& path);

/// Whether an OutputFile at `path` would replace the file `other`, which need not exist yet.
bool sameOutputFile(const std::string& path, const std::string& other);

}  // namespace TimeSchur::Driver

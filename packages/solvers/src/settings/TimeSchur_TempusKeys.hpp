#pragma once

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace TimeSchur::Details {

/// One sublist of a Tempus list, which remembers the keys that were asked for. Values are read
/// from their text, and a bad one throws InvalidInput with its path.
class TempusKeys {
 public:
  TempusKeys(const Teuchos::ParameterList& list, std::string path)
      : list_(list), path_(std::move(path)) {}

  std::string pathOf(const std::string& key) const;
  /// Without using it.
  const Teuchos::ParameterEntry* peek(const std::string& key) const;

  const Teuchos::ParameterEntry* entry(const std::string& key);
  std::optional<std::string> text(const std::string& key);
  std::optional<double> real(const std::string& key);
  std::optional<long long> integer(const std::string& key);
  bool isTrue(const std::string& key) const;
  /// Empty if it is missing.
  TempusKeys sublist(const std::string& key);
  /// The sublist that `key` names; nothing if `key` is missing. It must be one of `home`.
  std::optional<TempusKeys> named(const std::string& key, TempusKeys& home);

  /// Adds the keys that were not used to `unused`. One that Tempus does not have either, by
  /// `known`, and that nearly spells one that was asked for, adds a line to `mistakes`.
  void close(const std::vector<std::string>& known, std::vector<std::string>& unused,
             std::vector<std::string>& mistakes) const;

 private:
  Teuchos::ParameterList list_;
  std::string path_;
  std::set<std::string> asked_;
};

}  // namespace TimeSchur::Details

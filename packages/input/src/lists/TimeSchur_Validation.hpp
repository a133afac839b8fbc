#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace TimeSchur::Details {

/// `given` with the names, spellings and types of `valid` (made by a ListBuilder), and with every
/// missing entry and sublist at its default. Throws InvalidInput naming every unknown
/// key, or else the first bad value and the cause.
Teuchos::ParameterList validated(const Teuchos::ParameterList& given,
                                 const Teuchos::ParameterList& valid);

/// The same for those entries of `from` that `valid` has, which are taken out of it.
Teuchos::ParameterList takeValidated(Teuchos::ParameterList& from,
                                     const Teuchos::ParameterList& valid);

/// Markdown with one table for each sublist of `valid`: key, type and range, default and help.
std::string parameterReference(const Teuchos::ParameterList& valid);

/// The key of `list` that equals `name` but for letter case and spacing; null if there is none.
const std::string* findKey(const Teuchos::ParameterList& list, const std::string& name);

/// The key of `list` that `name` stands for, where `list` is the sublist at `path` of the valid
/// list `root`. Throws InvalidInput with the nearest key, or the sublists where `name` belongs.
const std::string& validKey(const Teuchos::ParameterList& list, const std::string& name,
                            const std::string& path, const Teuchos::ParameterList& root);

/// Throws InvalidInput with a line for each key of `list` that its `owner` does not know.
void requireKnownKeys(const Teuchos::ParameterList& list, const std::vector<std::string>& known,
                      const std::string& owner);

/// Throws InvalidInput with a line for each of the `mistakes`, if there are any.
void refuseAll(const std::vector<std::string>& mistakes);

}  // namespace TimeSchur::Details

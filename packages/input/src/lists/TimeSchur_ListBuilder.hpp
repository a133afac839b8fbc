#pragma once

#include <Teuchos_ParameterList.hpp>
#include <limits>
#include <string>
#include <variant>
#include <vector>

namespace TimeSchur::Details {

/// The values a number may take. Numbers are always finite.
struct Range {
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  bool excludesMin = false;

  static Range atLeast(double min) { return {min}; }
  static Range positive() { return {0, std::numeric_limits<double>::infinity(), true}; }
};

/// A word such as "Automatic" or "Unset" that stands in for a number which has no fixed default.
/// The entry holds that word, as a string, until the user gives a number.
struct Keyword {
  std::string word;
};

/// Defines the entries of a valid-parameter list, each once, with default, help and validator.
/// After validated() an entry has the type named beside its function. Names that the user chooses
/// keep their order and letter case.
///
/// To extend a valid list, copy it: ParameterList::setParameters drops the validators of sublists.
class ListBuilder {
 public:
  explicit ListBuilder(Teuchos::ParameterList& list) : list_(&list) {}

  ListBuilder sublist(const std::string& name, const std::string& help);
  /// A sublist of sublists whose names the user chooses. Returns the pattern that each follows.
  ListBuilder namedSublists(const std::string& name, const std::string& help);
  /// A sublist that another package interprets; validated() copies it as it is.
  void foreignSublist(const std::string& name, const std::string& help);
  /// A sublist whose names the user chooses, all of them doubles.
  void realsSublist(const std::string& name, const std::string& help);
  /// A sublist whose names the user chooses, all of them strings.
  void textsSublist(const std::string& name, const std::string& help);

  /// long long
  void integer(const std::string& name, const std::variant<long long, Keyword>& fallback,
               Range range, const std::string& help);
  /// double
  void real(const std::string& name, const std::variant<double, Keyword>& fallback, Range range,
            const std::string& help);
  /// std::string
  void text(const std::string& name, const std::string& fallback, const std::string& help);
  /// std::string, spelt as in `choices`; the first choice is the default.
  void choice(const std::string& name, const std::vector<std::string>& choices,
              const std::string& help);
  /// Teuchos::Array<long long>, empty by default; a lone number is a list of one.
  void integers(const std::string& name, Range range, const std::string& help);
  /// Teuchos::Array<double>, empty by default; a lone number is a list of one.
  void reals(const std::string& name, Range range, const std::string& help);
  /// Teuchos::Array<std::string>, empty by default; a lone word is a list of one.
  void texts(const std::string& name, const std::string& help);
  /// One text, empty by default. A list is stored as "{a, b}".
  void textOrList(const std::string& name, const std::string& help);

 private:
  Teuchos::ParameterList* list_;
};

/// The pattern of a valid list that namedSublists() has made; null for any other.
const Teuchos::ParameterList* patternOf(const Teuchos::ParameterList& valid);

}  // namespace TimeSchur::Details

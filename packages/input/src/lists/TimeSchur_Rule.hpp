#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

#include "lists/TimeSchur_ListBuilder.hpp"

namespace TimeSchur::Details {

/// The validator on each entry that a ListBuilder makes: what the entry accepts, and as what type.
class Rule final : public Teuchos::ParameterEntryValidator {
 public:
  enum class Item { integer, real, text, choice };
  /// `joined` is one text, which a list becomes in braces.
  enum class Shape { single, array, joined, namedSublist };

  /// `words` are the choices, or the keywords that may stand in for a number.
  Rule(Item item, Shape shape, Range range = {}, std::vector<std::string> words = {});

  /// The rule on `entry`; null if it has none.
  static const Rule* of(const Teuchos::ParameterEntry& entry);

  Shape shape() const { return shape_; }

  /// What the entry accepts, such as `an integer of at least 2, or "Automatic"`.
  std::string expectation() const;

  /// `given` in the entry's own type and spelling. Throws InvalidInput that starts with `path`.
  Teuchos::any convert(const Teuchos::ParameterEntry& given, const std::string& path) const;

  /// The same for one value; of a named sublist, for one of its entries.
  Teuchos::any convertSingle(const Teuchos::ParameterEntry& given, const std::string& path) const;

  const std::string getXMLTypeName() const override { return "TimeSchurRule"; }
  void printDoc(const std::string& docString, std::ostream& out) const override;
  ValidStringsList validStringValues() const override;
  void validate(const Teuchos::ParameterEntry& entry, const std::string& name,
                const std::string& sublistName) const override;
  void validateAndModify(const std::string& name, const std::string& sublistName,
                         Teuchos::ParameterEntry* entry) const override;

 private:
  Teuchos::any fromText(const std::string& text) const;
  Teuchos::any convertArray(const Teuchos::ParameterEntry& given) const;
  template <class T>
  Teuchos::any checkedArray(const std::vector<T>& values) const;
  template <class T>
  T checked(T value) const;

  Item item_;
  Shape shape_;
  Range range_;
  std::vector<std::string> words_;
};

/// Whether this entry of a valid list is a sublist that another package interprets.
bool isForeign(const Teuchos::ParameterEntry& valid);

/// The sublist that `given` must be. Throws InvalidInput that starts with `path`.
const Teuchos::ParameterList& requireSublist(const Teuchos::ParameterEntry& given,
                                             const std::string& path);

}  // namespace TimeSchur::Details

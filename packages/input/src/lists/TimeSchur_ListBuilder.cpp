#include "lists/TimeSchur_ListBuilder.hpp"

#include "lists/TimeSchur_Rule.hpp"

namespace TimeSchur::Details {
namespace {

using Item = Rule::Item;
using Shape = Rule::Shape;

constexpr const char* patternName = "NAME";

template <class T>
void define(Teuchos::ParameterList& list, const std::string& name, const T& fallback,
            const std::string& help, const Rule& rule) {
  // set() runs the validator, so a default outside its own range fails at once.
  list.set(name, fallback, help, Teuchos::rcp(new Rule(rule)));
}

template <class T>
void defineNumber(Teuchos::ParameterList& list, const std::string& name,
                  const std::variant<T, Keyword>& fallback, Item item, Range range,
                  const std::string& help) {
  if (const auto* keyword = std::get_if<Keyword>(&fallback)) {
    define(list, name, keyword->word, help, Rule(item, Shape::single, range, {keyword->word}));
  } else {
    define(list, name, std::get<T>(fallback), help, Rule(item, Shape::single, range));
  }
}

void defineNamedSublist(Teuchos::ParameterList& list, const std::string& name, Item item,
                        const std::string& help) {
  list.sublist(name, false, help).disableRecursiveValidation();
  list.getEntry(name).setValidator(Teuchos::rcp(new Rule(item, Shape::namedSublist)));
}

}  // namespace

ListBuilder ListBuilder::sublist(const std::string& name, const std::string& help) {
  return ListBuilder(list_->sublist(name, false, help));
}

ListBuilder ListBuilder::namedSublists(const std::string& name, const std::string& help) {
  return sublist(name, "").sublist(patternName, help);
}

const Teuchos::ParameterList* patternOf(const Teuchos::ParameterList& valid) {
  return valid.isSublist(patternName) ? &valid.sublist(patternName) : nullptr;
}

void ListBuilder::foreignSublist(const std::string& name, const std::string& help) {
  list_->sublist(name, false, help).disableRecursiveValidation();
}

void ListBuilder::realsSublist(const std::string& name, const std::string& help) {
  defineNamedSublist(*list_, name, Item::real, help);
}

void ListBuilder::textsSublist(const std::string& name, const std::string& help) {
  defineNamedSublist(*list_, name, Item::text, help);
}

void ListBuilder::integer(const std::string& name, const std::variant<long long, Keyword>& fallback,
                          Range range, const std::string& help) {
  defineNumber(*list_, name, fallback, Item::integer, range, help);
}

void ListBuilder::real(const std::string& name, const std::variant<double, Keyword>& fallback,
                       Range range, const std::string& help) {
  defineNumber(*list_, name, fallback, Item::real, range, help);
}

void ListBuilder::text(const std::string& name, const std::string& fallback,
                       const std::string& help) {
  define(*list_, name, fallback, help, Rule(Item::text, Shape::single));
}

void ListBuilder::textOrList(const std::string& name, const std::string& help) {
  define(*list_, name, std::string(), help, Rule(Item::text, Shape::joined));
}

void ListBuilder::choice(const std::string& name, const std::vector<std::string>& choices,
                         const std::string& help) {
  define(*list_, name, choices.at(0), help, Rule(Item::choice, Shape::single, {}, choices));
}

void ListBuilder::integers(const std::string& name, Range range, const std::string& help) {
  define(*list_, name, Teuchos::Array<long long>(), help, Rule(Item::integer, Shape::array, range));
}

void ListBuilder::reals(const std::string& name, Range range, const std::string& help) {
  define(*list_, name, Teuchos::Array<double>(), help, Rule(Item::real, Shape::array, range));
}

void ListBuilder::texts(const std::string& name, const std::string& help) {
  define(*list_, name, Teuchos::Array<std::string>(), help, Rule(Item::text, Shape::array));
}

}  // namespace TimeSchur::Details

#include "expressions/TimeSchur_Scope.hpp"

#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "expressions/TimeSchur_Functions.hpp"
#include "expressions/TimeSchur_Tokens.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Expressions {

using Details::inQuotes;

Scope::Scope(Graph& graph) {
  declare("t", "reserved for the time", graph.time());
  declare("pi", "reserved for 3.14159...", graph.constant(std::acos(-1.0)));
}

void Scope::declare(const std::string& name, const std::string& role, NodeId node) {
  if (!isName(name)) {
    throw InvalidInput(inQuotes(name) +
                       " is not a name; give letters, digits and underscores, with no digit first");
  }
  if (isReservedFunction(name)) {
    throw InvalidInput(inQuotes(name) + " is reserved for a function; choose another name");
  }
  const auto [entry, isNew] = entries_.try_emplace(name, Entry{role, node});
  if (!isNew) {
    throw InvalidInput(inQuotes(name) + " is already " + entry->second.role +
                       "; choose another name");
  }
}

void Scope::define(const std::string& name, NodeId node) { entries_.at(name).node = node; }

NodeId Scope::lookUp(std::string_view name) const {
  const auto entry = entries_.find(name);
  if (entry != entries_.end()) {
    if (entry->second.node != noNode) return entry->second.node;
    throw InvalidInput(inQuotes(name) +
                       " is used before it is defined; a definition may use only those above it");
  }
  std::vector<std::string> names;
  names.reserve(entries_.size());
  for (const auto& known : entries_) names.push_back(known.first);

  constexpr std::size_t mostListed = 12;
  const bool isHelpful = names.size() <= mostListed || Details::nearestName(name, names);
  throw InvalidInput("unknown name " + inQuotes(name) + "; " +
                     (isHelpful ? Details::suggestion(name, names)
                                : "give a variable, a parameter or a definition"));
}

}  // namespace TimeSchur::Expressions

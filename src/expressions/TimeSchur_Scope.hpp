#pragma once

#include <map>
#include <string>
#include <string_view>

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Expressions {

/// The names that expressions may use: t, pi and those declared. Letter case matters.
/// Failures throw InvalidInput.
class Scope {
 public:
  explicit Scope(Graph& graph);

  /// Refuses a name that is malformed, reserved or taken. `role`, such as "a parameter", is for
  /// messages. Without a node, the name cannot be used until define() gives it one.
  void declare(const std::string& name, const std::string& role, NodeId node = noNode);
  void define(const std::string& name, NodeId node);

  bool has(std::string_view name) const { return entries_.find(name) != entries_.end(); }
  /// Refuses an unknown name, with the nearest known one.
  NodeId lookUp(std::string_view name) const;

 private:
  struct Entry {
    std::string role;
    NodeId node = noNode;
  };

  std::map<std::string, Entry, std::less<>> entries_;
};

}  // namespace TimeSchur::Expressions

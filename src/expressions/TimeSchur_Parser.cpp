#include "expressions/TimeSchur_Parser.hpp"

#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "expressions/TimeSchur_Cancellations.hpp"
#include "expressions/TimeSchur_Functions.hpp"
#include "expressions/TimeSchur_Tokens.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Expressions {
namespace {

using Details::inQuotes;
using Kind = Token::Kind;

bool isComparison(const Token& token) {
  return token.is("<") || token.is("<=") || token.is(">") || token.is(">=") || token.is("==") ||
         token.is("!=");
}

/// Recursive descent, with a function for each level of precedence, the loosest first.
class Parser {
 public:
  Parser(std::string_view expression, const Scope& scope, Graph& graph)
      : expression_(expression), scope_(scope), graph_(graph), next_(tokenAt(expression, 0)) {}

  NodeId whole() {
    const NodeId result = choice();
    if (next_.kind != Kind::End) refuseNext("an operator");
    return result;
  }

 private:
  NodeId choice() {
    const NodeId condition = disjunction();
    if (!accept("?")) return condition;
    const NodeId ifTrue = nested(&Parser::choice);
    expect(":");
    return graph_.select(condition, ifTrue, nested(&Parser::choice));
  }

  NodeId disjunction() {
    NodeId result = conjunction();
    while (accept("||")) {
      const NodeId other = truthOf(conjunction());
      result = graph_.select(result, graph_.constant(1), other);
    }
    return result;
  }

  NodeId conjunction() {
    NodeId result = comparison();
    while (accept("&&")) {
      const NodeId other = truthOf(comparison());
      result = graph_.select(result, other, graph_.constant(0));
    }
    return result;
  }

  NodeId comparison() {
    const NodeId a = sum();
    if (!isComparison(next_)) return a;
    const Token relation = take();
    const NodeId b = sum();
    if (isComparison(next_)) refuse(next_, "comparisons do not chain; write a < b && b < c");
    if (relation.is("<")) return graph_.apply(Operation::Less, a, b);
    if (relation.is(">")) return graph_.apply(Operation::Less, b, a);
    if (relation.is("<=")) return graph_.apply(Operation::LessEqual, a, b);
    if (relation.is(">=")) return graph_.apply(Operation::LessEqual, b, a);
    const NodeId equal = graph_.apply(Operation::Equal, a, b);
    return relation.is("==") ? equal : graph_.subtract(graph_.constant(1), equal);
  }

  NodeId sum() {
    NodeId result = product();
    while (next_.is("+") || next_.is("-")) {
      const NodeId term = take().is("+") ? product() : graph_.negate(product());
      result = stableSum(graph_, result, term);
    }
    return result;
  }

  NodeId product() {
    NodeId result = signedPower();
    while (next_.is("*") || next_.is("/")) {
      result = take().is("*") ? stableProduct(graph_, result, signedPower())
                              : stableQuotient(graph_, result, signedPower());
    }
    return result;
  }

  NodeId signedPower() {
    if (accept("-")) return graph_.negate(nested(&Parser::signedPower));
    if (accept("+")) return nested(&Parser::signedPower);
    const NodeId base = operand();
    return accept("^") ? graph_.power(base, nested(&Parser::signedPower)) : base;
  }

  NodeId operand() {
    if (next_.kind == Kind::Number) return number(take());
    if (next_.kind == Kind::Name) {
      const Token name = take();
      const bool isOnlyFunction = findFunction(name.text) != nullptr && !scope_.has(name.text);
      if (next_.is("(") || isOnlyFunction) return call(name);
      return at(name, [&] { return scope_.lookUp(name.text); });
    }
    if (!accept("(")) refuseNext("a number, a name or \"(\"");
    const NodeId inner = nested(&Parser::choice);
    expect(")");
    return inner;
  }

  NodeId number(const Token& token) {
    const std::size_t letter = token.text.find_first_of("dD");
    if (letter != token.text.npos && scope_.has(token.text.substr(letter, 1))) {
      refuse(token, inQuotes(token.text) + " may be a number or a product; write the exponent " +
                        R"(with "e", or the product with "*")");
    }
    return graph_.constant(at(token, [&] { return Details::parseReal(token.text); }));
  }

  NodeId call(const Token& name) {
    const Function& function = functionNamed(name);
    if (!accept("(")) refuse(name, inQuotes(name.text) + " needs its arguments in parentheses");
    std::vector<NodeId> arguments;
    if (!next_.is(")")) {
      do {
        arguments.push_back(nested(&Parser::choice));
      } while (accept(","));
    }
    expect(")");
    const int count = static_cast<int>(arguments.size());
    if (count < function.arguments || (count > function.arguments && !function.takesMore)) {
      refuse(name, inQuotes(name.text) + " takes " +
                       (function.arguments == 1 ? "1 argument" : "2 arguments") +
                       (function.takesMore ? " or more" : "") + ", not " + std::to_string(count));
    }
    NodeId result = function.call(graph_, arguments[0], count > 1 ? arguments[1] : noNode);
    for (int k = 2; k < count; ++k) result = function.call(graph_, result, arguments[k]);
    return result;
  }

  const Function& functionNamed(const Token& name) const {
    if (const Function* function = findFunction(name.text)) return *function;
    if (scope_.has(name.text)) {
      refuse(name, inQuotes(name.text) +
                       R"( is not a function; write it alone, or with "*" before the "(")");
    }
    std::vector<std::string> names;
    for (const Function& function : functions) names.emplace_back(function.name);
    refuse(name, "unknown function " + inQuotes(name.text) + "; " +
                     Details::suggestion(name.text, names));
  }

  NodeId truthOf(NodeId value) {
    const NodeId one = graph_.constant(1);
    return graph_.select(value, one, graph_.constant(0));
  }

  NodeId nested(NodeId (Parser::*rule)()) {
    if (++depth_ > maxDepth) {
      refuse(next_, "the expression nests deeper than the limit of " + std::to_string(maxDepth) +
                        "; move a part into a definition");
    }
    const NodeId result = (this->*rule)();
    --depth_;
    return result;
  }

  Token take() { return std::exchange(next_, tokenAt(expression_, next_.end)); }

  bool accept(std::string_view symbol) {
    if (!next_.is(symbol)) return false;
    take();
    return true;
  }

  void expect(std::string_view symbol) {
    if (!accept(symbol)) refuseNext(inQuotes(symbol));
  }

  /// Unlike locatedAt, this finds the place only on failure, since that takes a pass over the text.
  template <class Action>
  auto at(const Token& token, const Action& action) const -> decltype(action()) {
    try {
      return action();
    } catch (const InvalidInput& error) {
      refuse(token, error.what());
    }
  }

  [[noreturn]] void refuseNext(const std::string& expected) const {
    if (next_.kind == Kind::End) refuse(next_, "expected " + expected + ", but the text ends");
    const bool isOperand = next_.kind != Kind::Symbol || next_.is("(");
    const char* hint = isOperand       ? "; a product needs \"*\""
                       : next_.is(",") ? "; write decimals with a point"
                       : next_.is("=") ? "; give only the right side, and compare with \"==\""
                                       : "";
    refuse(next_, "expected " + expected + ", not " + inQuotes(next_.text) + hint);
  }

  [[noreturn]] void refuse(const Token& token, const std::string& cause) const {
    throw InvalidInput(placeIn(expression_, token.begin) + ": " + cause);
  }

  std::string_view expression_;
  const Scope& scope_;
  Graph& graph_;
  Token next_;
  int depth_ = 0;
};

}  // namespace

NodeId parse(std::string_view expression, const Scope& scope, Graph& graph) {
  expression = Details::trimmed(expression);
  if (expression.empty()) throw InvalidInput("the expression is empty; give one, such as 0");
  // A lone decimal comma has one meaning here, as in any other number of a deck.
  if (expression.find(',') != expression.npos) {
    if (const auto number = Details::tryParseReal(expression)) return graph.constant(*number);
  }
  return Parser(expression, scope, graph).whole();
}

}  // namespace TimeSchur::Expressions

#include "problems/equations/TimeSchur_Equations.hpp"

#include <algorithm>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "expressions/TimeSchur_Derivatives.hpp"
#include "expressions/TimeSchur_Parser.hpp"
#include "input/TimeSchur_Entries.hpp"
#include "input/TimeSchur_ListBuilder.hpp"
#include "input/TimeSchur_MatrixText.hpp"
#include "input/TimeSchur_Numbers.hpp"
#include "input/TimeSchur_Text.hpp"
#include "problems/equations/TimeSchur_EquationSystem.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::inQuotes;
using Details::locatedAt;
using Expressions::Graph;
using Expressions::NodeId;
using Expressions::Scope;
using Teuchos::ParameterList;
using Names = std::vector<std::string>;

Names readVariables(const ParameterList& problem) {
  Names names = problem.get<Teuchos::Array<std::string>>("Variables").toVector();
  if (names.empty()) throw InvalidInput("is missing; give the unknowns' names, such as {x, v}");
  if (names.size() > maxVariables) {
    throw InvalidInput("has " + std::to_string(names.size()) + " names, more than the limit of " +
                       std::to_string(maxVariables));
  }
  return names;
}

void requireOneEach(std::size_t count, const std::string& things, std::size_t variables) {
  if (count == variables) return;
  throw InvalidInput("the number of " + things + " is " + std::to_string(count) + ", not " +
                     std::to_string(variables) + "; give one for each variable");
}

std::vector<double> readMassMatrix(const std::string& text, std::size_t size) {
  if (text.empty()) return {};
  const auto rows = Details::rowsOf(text);
  requireOneEach(rows.size(), "rows, split by \";\",", size);
  std::vector<double> matrix;
  for (std::size_t i = 0; i < size; ++i) {
    locatedAt("row " + std::to_string(i + 1), [&] {
      const std::vector<double> row = Details::parseRow(rows[i]);
      requireOneEach(row.size(), "entries", size);
      matrix.insert(matrix.end(), row.begin(), row.end());
    });
  }
  return matrix;
}

/// Builds the graph of a deck's expressions.
class Reader {
 public:
  Reader(const ParameterList& problem, const Names& variables)
      : problem_(problem), variables_(variables), scope_(graph_) {}

  EquationSystem read() {
    declareNames();
    for (const auto& item : problem_.sublist("Definitions")) {
      scope_.define(item.first, expression("Definitions", item.first));
    }
    std::vector<NodeId> results = rightHandSides();

    EquationSystem system;
    system.size = static_cast<int>(variables_.size());
    system.isLinear = std::none_of(results.begin(), results.end(), [this](NodeId f) {
      return graph_[f].dependence == Expressions::Dependence::Nonlinear;
    });
    system.rightHandSide = compile(graph_, results, system.size);
    const std::vector<NodeId> slopes =
        locatedAt("Problem", [&] { return jacobian(graph_, results, system.size); });
    results.insert(results.end(), slopes.begin(), slopes.end());
    system.linearization = compile(graph_, results, system.size);
    return system;
  }

 private:
  void declareNames() {
    locatedAt("Problem/Variables", [this] {
      int index = 0;
      for (const auto& name : variables_) {
        scope_.declare(name, "a variable", graph_.variable(index++));
      }
    });
    locatedAt("Problem/Parameters", [this] {
      for (const auto& item : problem_.sublist("Parameters")) {
        const double value = *Details::valueIf<double>(item.second);
        scope_.declare(item.first, "a parameter", graph_.constant(value));
      }
    });
    locatedAt("Problem/Definitions", [this] {
      for (const auto& item : problem_.sublist("Definitions")) {
        scope_.declare(item.first, "a definition");
      }
    });
  }

  NodeId expression(const std::string& list, const std::string& name) {
    return locatedAt("Problem/" + list + "/" + name, [&] {
      return parse(problem_.sublist(list).get<std::string>(name), scope_, graph_);
    });
  }

  std::vector<NodeId> rightHandSides() {
    const ParameterList& given = problem_.sublist("Right-Hand Side");
    const std::string place = "Problem/Right-Hand Side";
    for (const auto& item : given) {
      if (std::count(variables_.begin(), variables_.end(), item.first) > 0) continue;
      const auto nearest = Details::nearestName(item.first, variables_);
      throw InvalidInput(place + ": " + inQuotes(item.first) + " is not a variable; " +
                         (nearest ? "did you mean " + inQuotes(*nearest) + "?"
                                  : "add it to \"Variables\", or move it to \"Definitions\""));
    }
    std::vector<NodeId> results;
    for (const auto& name : variables_) {
      if (!given.isParameter(name)) {
        throw InvalidInput(place + ": the variable " + inQuotes(name) +
                           " has no expression; give one for each variable");
      }
      results.push_back(expression("Right-Hand Side", name));
      if (!std::isfinite(graph_.valueOf(results.back()).value_or(0))) {
        throw InvalidInput(Details::keyPath(place, name) + ": " +
                           inQuotes(given.get<std::string>(name)) +
                           " is not a finite number; check it and its parameters");
      }
    }
    return results;
  }

  const ParameterList& problem_;
  const Names& variables_;
  Graph graph_;
  Scope scope_;
};

}  // namespace

void defineEquations(Details::ListBuilder problem) {
  problem.texts("Variables", "Equations: the names of the unknowns, at most " +
                                 std::to_string(maxVariables) + ".");
  problem.textsSublist("Definitions", "Equations: name = expression, evaluated in order.");
  problem.textsSublist("Right-Hand Side",
                       "Equations: variable = expression, the f of M u' = f(t, u).");
  problem.text("Mass Matrix", "",
               "Equations: the constant M, which may be singular, with rows split by \";\" and "
               "entries by spaces. The identity if empty.");
}

Problem readEquations(const ParameterList& problem) {
  const Names variables = locatedAt("Problem/Variables", [&] { return readVariables(problem); });
  EquationSystem system = Reader(problem, variables).read();
  system.massMatrix = locatedAt("Problem/Mass Matrix", [&] {
    return readMassMatrix(problem.get<std::string>("Mass Matrix"), variables.size());
  });
  const auto state = problem.get<Teuchos::Array<double>>("Initial State").toVector();
  locatedAt("Problem/Initial State",
            [&] { requireOneEach(state.size(), "values", variables.size()); });
  return {"Equations", variables, state, interpret(system)};
}

}  // namespace TimeSchur::Driver

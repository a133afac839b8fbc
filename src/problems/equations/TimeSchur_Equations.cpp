#include "problems/equations/TimeSchur_Equations.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "TimeSchur_InvalidInput.hpp"
#include "expressions/TimeSchur_Derivatives.hpp"
#include "expressions/TimeSchur_RoundOff.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_MatrixText.hpp"
#include "text/TimeSchur_Numbers.hpp"

#include "problems/TimeSchur_EventsAndOutputs.hpp"
#include "problems/equations/TimeSchur_EquationSystem.hpp"
#include "problems/equations/TimeSchur_SparseTapes.hpp"
#include "problems/equations/TimeSchur_TypedConditions.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::inQuotes;
using Details::locatedAt;
using Expressions::Graph;
using Expressions::NodeId;

using Teuchos::ParameterList;
using Names = std::vector<std::string>;

Names readVariables(const ParameterList& problem) {
  Names names = problem.get<Teuchos::Array<std::string>>("Variables").toVector();
  if (names.empty()) throw InvalidInput("is missing; give the unknowns' names, such as {x, v}");

  return names;
}

void requireOneEach(std::size_t count, const std::string& things, std::size_t variables) {
  if (count == variables) return;
  throw InvalidInput("the number of " + things + " is " + std::to_string(count) + ", not " +
                     std::to_string(variables) + "; give one for each variable");
}

std::vector<double> parseMassMatrix(const std::string& text, std::size_t size,
                                    const Expressions::Parameters& parameters) {
  if (text.empty()) return {};
  const auto rows = Details::rowsOf(text);
  requireOneEach(rows.size(), "rows, split by \";\",", size);
  std::vector<double> matrix;
  for (std::size_t i = 0; i < size; ++i) {
    locatedAt("row " + std::to_string(i + 1), [&] {
      const std::vector<double> row = Expressions::constantRow(rows[i], parameters);
      requireOneEach(row.size(), "entries", size);
      matrix.insert(matrix.end(), row.begin(), row.end());
    });
  }
  return matrix;
}

SlopeTapes compileSlopes(Formulas& formulas, std::vector<NodeId> results, int modes) {
  const auto size = static_cast<int>(results.size());
  SlopeTapes tapes{formulas.onHost(results, modes).tape(), {}};
  if (size > Details::largestDense) return tapes;
  const std::vector<NodeId> slopes =
      locatedAt("Problem", [&] { return jacobian(formulas.graph(), results, size); });
  results.insert(results.end(), slopes.begin(), slopes.end());
  tapes.linearization = formulas.onHost(results, modes).tape();
  return tapes;
}

EquationSystem compileSystem(Formulas& formulas, const std::vector<NodeId>& results,
                             const Expressions::Modes& frozen) {
  EquationSystem system;
  system.size = static_cast<int>(results.size());
  system.inputs = formulas.inputs().tables();
  system.isLinear = std::none_of(results.begin(), results.end(), [&](NodeId f) {
    return formulas.graph()[f].dependence == Expressions::Dependence::Nonlinear;
  });
  system.live = compileSlopes(formulas, results, 0);
  system.conditions = frozen.counts;
  if (const int modes = frozen.counts.modes; modes > 0) {
    system.frozen = compileSlopes(formulas, frozen.slopes, modes);
    system.modes = formulas.onHost(frozen.modes, modes).tape();
    system.margins = formulas.onHost(frozen.values, modes).tape();
  }
  return system;
}

/// Adds to the kernels what only the formulas can tell. It also keeps the tables that they read.
class TypedIn : public Details::ForwardingPropagator {
 public:
  TypedIn(const EquationSystem& system, const std::shared_ptr<Formulas>& formulas,
          std::shared_ptr<const Details::Conditions> conditions, const std::vector<NodeId>& results,
          const Names& variables)
      : ForwardingPropagator(interpret(system)),
        formulas_(formulas),
        sparse_(system.size >= Details::smallestSparse
                    ? interpretSparse(*formulas, results, nullptr, system.isLinear)
                    : nullptr),
        conditions_(system.conditions.modes > 0 ? std::move(conditions) : nullptr),
        results_(results),
        onHost_(formulas_->onHost(results)) {
    ownInfo().names = variables;
    ownInfo().hasDenseJacobian = system.size <= Details::largestDense;
  }

  std::shared_ptr<Details::SparseFunction> sparse() const override { return sparse_; }
  std::shared_ptr<const Details::Conditions> conditions() const override { return conditions_; }

  std::vector<double> roundOff(double t, const double* u) const override {
    std::vector<double> bounds(results_.size());
    Expressions::roundOff(onHost_.tape(), onHost_.load(t, u), bounds.data());
    for (double& bound : bounds) bound *= Details::machineEpsilon;
    return bounds;
  }

  std::string whyNotFinite(double t, const double* u, int row) const override {
    return formulas_->whyNotFinite(results_[row], t, u);
  }

 private:
  std::shared_ptr<const Formulas> formulas_;
  std::shared_ptr<Details::SparseFunction> sparse_;
  std::shared_ptr<const Details::Conditions> conditions_;
  std::vector<NodeId> results_;
  Expressions::HostFunction onHost_;
};

}  // namespace

void defineEquations(Details::ListBuilder problem) {
  problem.texts("Variables", "Equations: the names of the unknowns.");
  problem.textsSublist("Definitions", "Equations: name = expression, evaluated in order.");
  problem.textsSublist("Right-Hand Side",
                       "Equations: variable = expression, the f of M u' = f(t, u).");
  problem.text("Mass Matrix", "",
               "Equations: the constant M, which may be singular, with rows split by \";\" and "
               "entries by spaces. An entry may be a constant expression. The identity if empty.");
}

std::vector<NodeId> readRightHandSides(const ParameterList& problem, const Names& variables,
                                       Formulas& formulas) {
  const ParameterList& given = problem.sublist("Right-Hand Side");
  const std::string place = "Problem/Right-Hand Side";
  const std::unordered_set<std::string> known(variables.begin(), variables.end());
  for (const auto& item : given) {
    if (known.count(item.first) > 0) continue;
    const auto nearest = Details::nearestName(item.first, variables);
    throw InvalidInput(place + ": " + inQuotes(item.first) + " is not a variable; " +
                       (nearest ? "did you mean " + inQuotes(*nearest) + "?"
                                : "add it to \"Variables\", or move it to \"Definitions\""));
  }
  std::vector<NodeId> results;
  for (const auto& name : variables) {
    if (!given.isParameter(name)) {
      throw InvalidInput(place + ": the variable " + inQuotes(name) +
                         " has no expression; give one for each variable");
    }
    const std::string key = Details::keyPath(place, name);
    results.push_back(formulas.parse(key, given.get<std::string>(name)));
    if (!std::isfinite(formulas.graph().valueOf(results.back()).value_or(0))) {
      throw InvalidInput(key + ": " + inQuotes(given.get<std::string>(name)) +
                         " is not a finite number; check it and its parameters");
    }
  }
  return results;
}

std::vector<double> readMassMatrix(const ParameterList& problem, std::size_t size) {
  return locatedAt("Problem/Mass Matrix", [&] {
    return parseMassMatrix(problem.get<std::string>("Mass Matrix"), size, parametersOf(problem));
  });
}

std::vector<NodeId> readMassNodes(const ParameterList& problem, std::size_t size,
                                  std::size_t integrals, Formulas& formulas) {
  const std::vector<double> values = readMassMatrix(problem, size);
  if (values.empty()) return {};
  Graph& graph = formulas.graph();
  const std::size_t width = size + integrals;
  std::vector<NodeId> nodes(width * width, graph.constant(0));
  nodes.back() = graph.constant(1);
  const auto rows = Details::rowsOf(problem.get<std::string>("Mass Matrix"));
  for (std::size_t i = 0; i < size; ++i) {
    const bool isPlain = Details::messageOf([&] { Details::parseRow(rows[i]); }).empty();
    const Names items = isPlain ? Names() : Expressions::listItems(rows[i], parametersOf(problem));
    for (std::size_t j = 0; j < size; ++j) {
      nodes[i * width + j] = isPlain || Details::tryParseReal(items[j])
                                 ? graph.constant(values[i * size + j])
                                 : formulas.parse("Problem/Mass Matrix", items[j]);
    }
  }
  return nodes;
}

Problem readEquations(const ProblemSource& source) { return readEquationsWithIntegral(source, {}); }

Problem readEquationsWithIntegral(const ProblemSource& source, const std::string& integrand) {
  const ParameterList& problem = source.problem();
  const Names own = locatedAt("Problem/Variables", [&] { return readVariables(problem); });
  Names variables = own;
  if (!integrand.empty()) variables.push_back(integralName);
  const auto formulas = std::make_shared<Formulas>(source, variables, parametersOf(problem));
  std::vector<NodeId> results = readRightHandSides(problem, own, *formulas);
  if (!integrand.empty()) results.push_back(formulas->parse("Response/Integrand", integrand));
  formulas->stepToSwitchesOf(results);
  const std::vector<NodeId> mass =
      readMassNodes(problem, own.size(), variables.size() - own.size(), *formulas);
  const auto conditions = locatedAt("Problem", [&] {
    return std::make_shared<TypedConditions>(formulas, results, mass, variables);
  });
  EquationSystem system = compileSystem(*formulas, results, conditions->frozen());
  for (const NodeId entry : mass) system.massMatrix.push_back(formulas->graph()[entry].number);
  auto state = problem.get<Teuchos::Array<double>>("Initial State").toVector();
  locatedAt("Problem/Initial State", [&] { requireOneEach(state.size(), "values", own.size()); });
  state.resize(variables.size(), 0.0);
  Problem made{
      "Equations", variables,
      state,       std::make_shared<TypedIn>(system, formulas, conditions, results, variables),
      {},          formulas};
  readEventsAndOutputs(problem, *formulas, made);
  return made;
}

}  // namespace TimeSchur::Driver

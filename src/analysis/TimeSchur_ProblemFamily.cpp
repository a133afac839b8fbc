#include "analysis/TimeSchur_ProblemFamily.hpp"

#include <algorithm>

#include "expressions/TimeSchur_Derivatives.hpp"
#include "expressions/TimeSchur_Tokens.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "problems/TimeSchur_EventsAndOutputs.hpp"
#include "problems/equations/TimeSchur_Equations.hpp"
#include "request/TimeSchur_Constants.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::findKey;
using Details::inQuotes;
using Teuchos::ParameterEntry;
using Teuchos::ParameterList;
using Names = std::vector<std::string>;
using Values = std::vector<double>;

// A deck that is not yet validated has its keys in any letter case.
std::string spelling(const ParameterList& list, const std::string& key) {
  const std::string* own = findKey(list, key);
  return own != nullptr ? *own : key;
}

const ParameterEntry* entryOf(const ParameterList& list, const std::string& key) {
  return list.getEntryPtr(spelling(list, key));
}

ParameterList& sublistOf(ParameterList& list, const std::string& key) {
  return list.sublist(spelling(list, key));
}

/// Calls take(token) for each in the expressions of `entry`, and of any within it.
void forEachToken(const ParameterEntry& entry, const std::function<void(std::string_view)>& take) {
  if (const auto* list = Details::valueIf<ParameterList>(entry)) {
    for (const auto& item : *list) forEachToken(item.second, take);
    return;
  }
  const auto items = Details::itemsOf(entry);
  for (const std::string& text : items ? *items : Names{Details::textOf(entry)}) {
    using Expressions::tokenAt;
    for (auto token = tokenAt(text, 0); token.kind != Expressions::Token::Kind::End;
         token = tokenAt(text, token.end))
      take(token.text);
  }
}

/// Empty if there is none.
const ParameterList& sublistIn(const ParameterList& list, const std::string& key) {
  static const ParameterList none;
  const ParameterEntry* entry = list.isParameter(key) ? list.getEntryPtr(key) : entryOf(list, key);
  return entry != nullptr && entry->isList() ? *Details::valueIf<ParameterList>(*entry) : none;
}

/// A compiled model has no derivatives by its parameters, but the same equations typed in have.
void typeIn(const Problem& compiled, ParameterList& problem) {
  problem.set(spelling(problem, "Type"), "Equations");
  problem.set(spelling(problem, "Variables"), Teuchos::Array<std::string>(compiled.variables));
  for (std::size_t i = 0; i < compiled.variables.size(); ++i)
    sublistOf(problem, "Right-Hand Side").set(compiled.variables[i], compiled.rightHandSides[i]);
  ParameterList& parameters = sublistOf(problem, "Parameters");
  for (const auto& [name, value] : compiled.parameters) {
    const std::string own = spelling(parameters, name);
    if (own != name) parameters.set(name, own);
    if (!parameters.isParameter(name)) parameters.set(name, value);
  }
}

}  // namespace

ProblemFamily::ProblemFamily(const Input& input, const Names& names, const std::string& key)
    : problem_(input.problem), comm_(input.comm), fittedStart_(input.fittedStart) {
  if (problem_.sparse) {
    throw InvalidInput(
        R"(A "Response" or a "Fit" needs equations, and the type "Matrix Market" has none. )"
        "Give the system to the library's Response as a ModelEvaluator.");
  }
  defineProblem(Details::ListBuilder(valid_).sublist("Problem", ""));
  ParameterList& problem = written_.sublist("Problem") =
      input.written.sublist(spelling(input.written, "Problem"));
  if (!problem_.rightHandSides.empty()) typeIn(problem_, problem);
  takeNames(names, key);
  for (const char* list : {"Parameters", "Definitions"}) {
    for (const auto& item : sublistIn(problem, list)) places_.emplace(item.first, places_.size());
  }
  for (const auto& item : sublistIn(problem, "Events")) eventNames_.push_back(item.first);
  if (!varies(entryOf(problem, "Initial State")))
    problem.set(spelling(problem, "Initial State"), Teuchos::Array<double>(problem_.initialState));
  if (varies(entryOf(input.written, "Time Step Control"))) {
    throw InvalidInput(key + R"(: "Time Step Control" depends on one of these; give it numbers)");
  }
}

void ProblemFamily::takeNames(const Names& names, const std::string& key) {
  const Expressions::Parameters all = parametersOf(deckAt({}).sublist("Problem"));
  Names known = problem_.variables;
  for (const auto& parameter : all) known.push_back(parameter.first);
  for (const std::string& name : names) {
    const auto place = std::find(known.begin(), known.end(), name) - known.begin();
    if (place == static_cast<Index>(known.size())) {
      throw InvalidInput(key + ": " + inQuotes(name) + " is no parameter or variable; " +
                         Details::suggestion(name, known));
    }
    if (std::count(names.begin(), names.end(), name) > 1)
      throw InvalidInput(key + ": " + inQuotes(name) + " is listed twice");
    if (all.count(name) == 0) {
      variables_.push_back(static_cast<int>(place));
      continue;
    }
    parameters_.push_back(name);
    nominal_.push_back(all.at(name));
  }
  for (const auto& item : sublistOf(written_.sublist("Problem"), "Parameters")) {
    const bool isChosen = std::count(names.begin(), names.end(), item.first) > 0;
    const bool isDerived = varies(&item.second);
    if (isChosen && isDerived) {
      throw InvalidInput(key + ": " + inQuotes(item.first) +
                         " is an expression in another of these; leave one out, or give a number");
    }
    if (isDerived) derived_.push_back(item.first);
    if (isChosen || isDerived) varying_.insert(item.first);
  }
}

bool ProblemFamily::varies(const ParameterEntry* entry) const {
  bool found = false;
  if (entry != nullptr)
    forEachToken(*entry, [&](std::string_view token) { found |= varying_.count(token) > 0; });
  return found;
}

Names ProblemFamily::namesUnder(const ParameterEntry& entry) const {
  const ParameterList& problem = written_.sublist("Problem");
  std::map<int, std::string> found;
  for (std::vector<const ParameterEntry*> pending{&entry}; !pending.empty();) {
    const ParameterEntry& next = *pending.back();
    pending.pop_back();
    forEachToken(next, [&](std::string_view token) {
      const auto place = places_.find(token);
      if (place == places_.end() || !found.emplace(place->second, token).second) return;
      const ParameterEntry* own = sublistIn(problem, "Parameters").getEntryPtr(place->first);
      pending.push_back(
          own != nullptr ? own : sublistIn(problem, "Definitions").getEntryPtr(place->first));
    });
  }
  Names names;
  names.reserve(found.size());
  for (const auto& own : found) names.push_back(own.second);
  return names;
}

ParameterList ProblemFamily::writtenAt(const Values& p) const {
  ParameterList deck = written_;
  ParameterList& list = sublistOf(deck.sublist("Problem"), "Parameters");
  for (std::size_t j = 0; j < p.size(); ++j) list.setEntry(parameters_[j], ParameterEntry(p[j]));
  return deck;
}

ParameterList ProblemFamily::deckAt(const Values& p) const {
  ParameterList deck = writtenAt(p);
  evaluateConstants(deck);
  return Details::validated(deck, valid_);
}

ProblemSource ProblemFamily::sourceOf(const ParameterList& deck) const {
  return {deck, comm_, nullptr, nullptr, &problem_.formulas->inputs()};
}

Problem ProblemFamily::at(const Values& p, const std::string& integrand) const {
  const ParameterList deck = deckAt(p);
  return readEquationsWithIntegral(sourceOf(deck), integrand);
}

void ProblemFamily::adopt(const Values& x, Input& input) const {
  const Values p(x.begin(), x.begin() + static_cast<Index>(parameters_.size()));
  Problem moved = at(p);
  moved.name = problem_.name;
  moved.warnings = input.problem.warnings;
  for (std::size_t k = 0; k < variables_.size(); ++k)
    moved.initialState[variables_[k]] = input.fittedStart[variables_[k]] = x[p.size() + k];
  input.problem = std::move(moved);
  sublistOf(input.written, "Problem") = writtenAt(p).sublist("Problem");
}

std::vector<Event> ProblemFamily::events(const Values& p) const { return eventsOf(writtenAt(p)); }

Event ProblemFamily::event(int k, const Values& p) const {
  const ParameterList& all = written_.sublist("Problem");
  const ParameterEntry& own = sublistIn(all, "Events").getEntry(eventNames_[k]);
  ParameterList deck;
  ParameterList& problem = deck.sublist("Problem");
  problem.sublist("Events").setEntry(eventNames_[k], own);
  for (const std::string& name : namesUnder(own)) {
    const char* list =
        sublistIn(all, "Parameters").isParameter(name) ? "Parameters" : "Definitions";
    const auto j = std::find(parameters_.begin(), parameters_.end(), name) - parameters_.begin();
    problem.sublist(list).setEntry(name, j < static_cast<Index>(p.size())
                                             ? ParameterEntry(p[j])
                                             : sublistIn(all, list).getEntry(name));
  }
  return eventsOf(deck).front();
}

std::vector<std::vector<int>> ProblemFamily::parametersOfEvents() const {
  std::vector<std::vector<int>> all;
  for (const auto& item : sublistIn(written_.sublist("Problem"), "Events")) {
    std::vector<int>& own = all.emplace_back();
    for (const std::string& name : namesUnder(item.second)) {
      const auto at = std::find(parameters_.begin(), parameters_.end(), name);
      if (at != parameters_.end()) own.push_back(static_cast<int>(at - parameters_.begin()));
    }
  }
  return all;
}

std::vector<Event> ProblemFamily::eventsOf(ParameterList deck) const {
  evaluateConstants(deck);
  deck = Details::validated(deck, valid_);
  Formulas formulas(sourceOf(deck), problem_.variables, parametersOf(deck.sublist("Problem")));
  Problem own{{}, problem_.variables, {}, nullptr};
  readEventsAndOutputs(deck.sublist("Problem"), formulas, own);
  return own.events;
}

Values ProblemFamily::initialState(const Values& p) const {
  Values state =
      deckAt(p).sublist("Problem").get<Teuchos::Array<double>>("Initial State").toVector();
  for (const auto& [place, value] : fittedStart_) state[place] = value;
  return state;
}

std::vector<Details::Triplet> ProblemFamily::slopesOf(
    Formulas& formulas, const std::vector<Expressions::NodeId>& constants, const Values& p) const {
  const auto size = static_cast<int>(problem_.variables.size());
  std::vector<Details::Triplet> slopes;
  std::vector<Expressions::NodeId> nodes;
  for (const auto& slope : sparseJacobian(formulas.graph(), constants, formulas.variables())) {
    slopes.push_back({slope.row, slope.column - size, 0});
    nodes.push_back(slope.node);
  }
  Values point(size, 0.0), values(nodes.size());
  point.insert(point.end(), p.begin(), p.end());
  formulas.onHost(nodes)(0, point.data(), values.data());
  for (std::size_t k = 0; k < values.size(); ++k) slopes[k].value = values[k];
  return slopes;
}

std::vector<Details::Triplet> ProblemFamily::initialSlopes(const Values& p) const {
  const ParameterEntry* entry = entryOf(written_.sublist("Problem"), "Initial State");
  if (!varies(entry)) return {};
  const auto formulas = symbolic(0);
  std::vector<Expressions::NodeId> nodes;
  for (const std::string& item :
       constantItemsOf(*entry, parametersOf(deckAt({}).sublist("Problem")))) {
    const ParameterEntry own(item);
    const bool moves = varies(&own) && fittedStart_.count(static_cast<int>(nodes.size())) == 0;
    nodes.push_back(moves ? formulas->parse("Problem/Initial State", item)
                          : formulas->graph().constant(0));
  }
  return slopesOf(*formulas, nodes, p);
}

std::vector<Details::SlopeFunction::MassSlope> ProblemFamily::massSlopes(const Values& p) const {
  std::vector<Details::SlopeFunction::MassSlope> slopes;
  if (!varies(entryOf(written_.sublist("Problem"), "Mass Matrix"))) return slopes;
  const auto n = static_cast<int>(problem_.variables.size());
  const auto formulas = symbolic(0);
  for (const Details::Triplet& slope :
       slopesOf(*formulas, readMassNodes(deckAt({}).sublist("Problem"), n, 0, *formulas), p))
    slopes.push_back({slope.row / n, slope.row % n, slope.column, slope.value});
  return slopes;
}

std::shared_ptr<Formulas> ProblemFamily::symbolic(int integrals) const {
  ParameterList deck = deckAt({}), written = written_.sublist("Problem"), definitions;
  ParameterList& problem = deck.sublist("Problem");
  Expressions::Parameters constants = parametersOf(problem);
  for (const std::string& name : varying_) constants.erase(name);
  for (const std::string& name : derived_)
    definitions.set(name, Details::textOf(sublistOf(written, "Parameters").getEntry(name)));
  problem.sublist("Definitions") = definitions.setParameters(problem.sublist("Definitions"));
  Names variables = problem_.variables;
  variables.resize(variables.size() + integrals, integralName);
  variables.insert(variables.end(), parameters_.begin(), parameters_.end());
  return std::make_shared<Formulas>(sourceOf(deck), variables, constants);
}

std::shared_ptr<TypedConditions> ProblemFamily::conditions(
    const std::shared_ptr<Formulas>& formulas,
    const std::vector<Expressions::NodeId>& slopes) const {
  const std::size_t size = problem_.variables.size();
  Names names = problem_.variables;
  names.resize(slopes.size(), integralName);
  return std::make_shared<TypedConditions>(
      formulas, slopes,
      readMassNodes(deckAt({}).sublist("Problem"), size, slopes.size() - size, *formulas), names);
}

std::vector<Expressions::NodeId> ProblemFamily::rightHandSides(Formulas& formulas) const {
  return readRightHandSides(deckAt({}).sublist("Problem"), problem_.variables, formulas);
}

}  // namespace TimeSchur::Driver

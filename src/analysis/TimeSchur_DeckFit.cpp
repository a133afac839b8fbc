#include "analysis/TimeSchur_DeckFit.hpp"

#include <algorithm>

#include "analysis/TimeSchur_Measurements.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::inQuotes;
using Names = std::vector<std::string>;
using Values = std::vector<double>;

Names unknownsOf(const Teuchos::ParameterList& fit) {
  return fit.get<Teuchos::Array<std::string>>("Unknowns").toVector();
}

}  // namespace

std::unique_ptr<DeckFit> DeckFit::of(Input& input, const Solver& solver) {
  const Teuchos::ParameterList& list = input.deck.sublist("Fit");
  const bool has[] = {!list.get<std::string>("File").empty(),
                      list.sublist("Observed").numParams() > 0, !unknownsOf(list).empty()};
  if (has[0] && has[1] && has[2]) return std::make_unique<DeckFit>(input, solver);
  if (!has[0] && !has[1] && !has[2]) return nullptr;
  const char* missing = !has[0] ? "File" : has[1] ? "Unknowns" : "Observed";
  throw InvalidInput(Details::keyPath("Fit", missing) +
                     R"(: is missing; a fit needs "File", "Observed" and "Unknowns")");
}

DeckFit::DeckFit(Input& input, const Solver& solver)
    : input_(input),
      list_(input.deck.sublist("Fit")),
      family_(input, unknownsOf(list_), "Fit/Unknowns"),
      function_(std::make_shared<DeckFunction>(family_, nullptr, solver)) {
  problem_.data = readMeasurements(input, solver);
  std::vector<DeckFunction::Term> terms;
  for (const auto& item : list_.sublist("Observed")) {
    terms.push_back(function_->compileTerm("Fit/Observed/" + item.first,
                                           Teuchos::getValue<std::string>(item.second)));
  }
  problem_.data.model = [terms](int quantity, double t, const double* u, const Values& p) {
    const auto slopesAt = [&](const double* at) { return terms[quantity](t, at, p); };
    return withLimits(slopesAt(u), u, slopesAt);
  };
  problem_.start = [this](const Values& p) {
    return std::pair(family_.initialState(p), family_.initialSlopes(p));
  };
  problem_.variables = family_.variables();
  problem_.names = family_.parameters();
  problem_.guess = family_.nominal();
  for (const int place : problem_.variables) {
    problem_.names.push_back(input.problem.variables[place]);
    problem_.guess.push_back(input.problem.initialState[place]);
  }
  readBounds();
  showObserved();
}

void DeckFit::readBounds() {
  const Names& names = problem_.names;
  const auto read = [&](const std::string& key, double none) {
    Values bounds(names.size(), none);
    for (const auto& item : list_.sublist(key)) {
      const auto name = std::find(names.begin(), names.end(), item.first);
      if (name == names.end()) {
        throw InvalidInput("Fit/" + key + ": " + inQuotes(item.first) + " is not an unknown; " +
                           Details::suggestion(item.first, names));
      }
      bounds[name - names.begin()] = Teuchos::getValue<double>(item.second);
    }
    return bounds;
  };
  problem_.lower = read("Lower Bounds", -HUGE_VAL);
  problem_.upper = read("Upper Bounds", HUGE_VAL);
  for (std::size_t j = 0; j < names.size(); ++j) {
    const double guess = problem_.guess[j];
    if (guess >= problem_.lower[j] && guess <= problem_.upper[j]) continue;
    throw InvalidInput(Details::text("Fit: the guess ", guess, " of ", inQuotes(names[j]),
                                     " is outside its bounds"));
  }
}

void DeckFit::showObserved() {
  Problem& problem = input_.problem;
  for (const auto& item : list_.sublist("Observed")) {
    const auto& expression = Teuchos::getValue<std::string>(item.second);
    problem.observed.push_back(
        {item.first, problem.formulas->onHost({problem.formulas->parse("Fit", expression)}),
         problem_.data.times, problem_.data.values[problem.observed.size()]});
  }
}

Outcome DeckFit::run(const Details::FitMonitor& monitor, const std::function<bool()>& goesOn,
                     Findings& findings) {
  // A DAE's algebraic variables follow the unknowns.
  input_.solverParameters.sublist("Stepper").set("Initial Condition Consistency", "Consistent");
  Details::Flow flow(modelOf(function_, input_.comm, input_.solverParameters));
  flow.schedule = function_->schedule();

  const Details::FitResult result = fit(problem_, flow, list_.sublist("ROL"), monitor, goesOn);
  if (result.x.empty()) return {Status::Failed, result.failure};
  for (std::size_t j = 0; j < result.x.size(); ++j) {
    findings.fitted.emplace_back(problem_.names[j], result.x[j]);
    findings.standardErrors.emplace_back(problem_.names[j], result.standardErrors[j]);
  }
  findings.sumOfSquares = result.sumOfSquares;
  family_.adopt(result.x, input_);
  showObserved();
  findings.warn(result.warning);
  findings.warn(function_->warning());
  return {result.failure.empty() ? Status::Converged : Status::Failed, result.failure};
}

}  // namespace TimeSchur::Driver

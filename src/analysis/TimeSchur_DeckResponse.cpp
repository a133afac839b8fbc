#include "analysis/TimeSchur_DeckResponse.hpp"

#include "periodic/TimeSchur_PeriodicSettings.hpp"
#include "response/TimeSchur_ResponseFlow.hpp"

namespace TimeSchur::Driver {
namespace {

std::vector<std::string> namesIn(const Input& input) {
  return input.deck.sublist("Sensitivity")
      .get<Teuchos::Array<std::string>>("Parameters")
      .toVector();
}

const std::string& methodOf(const Input& input) {
  return input.deck.sublist("Sensitivity").get<std::string>("Method");
}

bool asksForGradient(const Input& input) {
  return !namesIn(input).empty() || methodOf(input) != "Automatic";
}

bool has(const Input& input, const char* term) {
  return !input.deck.sublist("Response").get<std::string>(term).empty();
}

bool hasTerms(const Input& input) {
  return has(input, "Integrand") || has(input, "Final") || has(input, "At Times");
}

}  // namespace

std::unique_ptr<DeckResponse> DeckResponse::of(const Input& input, const Solver& solver) {
  if (has(input, "At Times") ==
      input.deck.sublist("Response").get<Teuchos::Array<double>>("Times").empty())
    throw InvalidInput(R"(Response: "At Times" and "Times" go together; give both or neither)");
  if (!hasTerms(input) && !asksForGradient(input)) return nullptr;
  if (hasTerms(input) || Details::readPeriodicSettings(input.deck.sublist("Periodic")).isAutonomous)
    return std::make_unique<DeckResponse>(input, solver);
  throw InvalidInput(
      R"(Sensitivity: there is nothing to differentiate; give "Response" an "Integrand" or a "Final")");
}

DeckResponse::DeckResponse(const Input& input, const Solver& solver)
    : input_(input),
      family_(input, namesIn(input), "Sensitivity/Parameters"),
      function_(std::make_shared<DeckFunction>(family_, &input.deck.sublist("Response"), solver)) {
  if (family_.variables().empty()) return;
  throw InvalidInput("Sensitivity/Parameters: \"" +
                     input.problem.variables[family_.variables()[0]] +
                     "\" is a variable; leave it out, as the gradient by the initial state has it");
}

std::shared_ptr<Details::ParametricModel> DeckResponse::model() const {
  return modelOf(function_, input_.comm, input_.solverParameters);
}

const std::string& DeckResponse::method() const { return methodOf(input_); }

bool DeckResponse::wantsGradient() const { return asksForGradient(input_); }

Result DeckResponse::run(const Solver::Monitor& monitor, Findings& findings) const {
  Details::ResponseFlow response(model(), method());
  response.schedule() = schedule();
  response.flow().monitor = monitor;
  const std::vector<double>&p = family_.nominal(), start = family_.initialState(p);
  const ResponseResult result = wantsGradient()
                                    ? response.gradient(p, start, family_.initialSlopes(p))
                                    : response.value(p, start);
  note(result, findings);
  if (!findings.initialStateGradient.empty()) {
    for (const int unknown : function_->steepUnknowns(start, p))
      findings.initialStateGradient[unknown] = NAN;
  }
  return result.solve;
}

void DeckResponse::note(const ResponseResult& result, Findings& findings) const {
  if (!result.solve.converged) return;
  const auto byName = [&](const std::vector<double>& slopes) {
    Findings::ByName named;
    for (std::size_t j = 0; j < slopes.size(); ++j)
      named.emplace_back(family_.parameters()[j], slopes[j]);
    return named;
  };
  findings.periodGradient = byName(result.periodGradient);
  if (wantsGradient()) findings.warn(function_->warning());
  if (!hasTerms(input_)) return;
  findings.response = result.value;
  findings.initialStateGradient = result.initialStateGradient;
  findings.gradient = byName(result.gradient);
}

}  // namespace TimeSchur::Driver

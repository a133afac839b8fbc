#include "analysis/TimeSchur_DeckResponse.hpp"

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

bool wantsGradient(const Input& input) {
  return !namesIn(input).empty() || methodOf(input) != "Automatic";
}

}  // namespace

std::unique_ptr<DeckResponse> DeckResponse::of(const Input& input, const Solver& solver) {
  const Teuchos::ParameterList& list = input.deck.sublist("Response");
  const auto has = [&](const char* key) { return !list.get<std::string>(key).empty(); };
  if (has("At Times") == list.get<Teuchos::Array<double>>("Times").empty())
    throw InvalidInput(R"(Response: "At Times" and "Times" go together; give both or neither)");
  if (has("Integrand") || has("Final") || has("At Times"))
    return std::make_unique<DeckResponse>(input, solver);
  if (!wantsGradient(input)) return nullptr;
  throw InvalidInput(
      R"(Sensitivity: there is nothing to differentiate; give "Response" an "Integrand" or a "Final")");
}

DeckResponse::DeckResponse(const Input& input, const Solver& solver)
    : input_(input),
      solver_(solver),
      family_(input, namesIn(input), "Sensitivity/Parameters"),
      function_(std::make_shared<DeckFunction>(family_, &input.deck.sublist("Response"))) {
  if (family_.variables().empty()) return;
  throw InvalidInput("Sensitivity/Parameters: \"" +
                     input.problem.variables[family_.variables()[0]] +
                     "\" is a variable; leave it out, as the gradient by the initial state has it");
}

Result DeckResponse::run(const Solver::Monitor& monitor, Findings& findings) const {
  Details::ResponseFlow response(modelOf(function_, input_.comm, input_.solverParameters),
                                 methodOf(input_));
  response.schedule() = function_->schedule(solver_);
  response.flow().monitor = monitor;
  const std::vector<double>&p = family_.nominal(), start = family_.initialState(p);
  ResponseResult result = wantsGradient(input_)
                              ? response.gradient(p, start, family_.initialSlopes(p))
                              : response.value(p, start);
  if (!result.solve.converged) return result.solve;
  findings.response = result.value;
  findings.initialStateGradient = result.initialStateGradient;
  for (std::size_t j = 0; j < p.size(); ++j)
    findings.gradient.emplace_back(family_.parameters()[j], result.gradient[j]);
  if (wantsGradient(input_)) findings.warn(function_->warning(solver_));
  return result.solve;
}

}  // namespace TimeSchur::Driver

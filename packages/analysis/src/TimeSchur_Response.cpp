#include "TimeSchur_Response.hpp"

#include "lists/TimeSchur_Validation.hpp"
#include "parametric/TimeSchur_ParametricEvaluator.hpp"
#include "parametric/TimeSchur_ParametricFunction.hpp"
#include "periodic/TimeSchur_PeriodicResponse.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur {
namespace {

using Details::Keyword;
using Details::Range;
using Teuchos::ParameterList;

/// Takes our sublists out of `parameters`, and returns them validated.
ParameterList takeOwnLists(ParameterList& parameters, bool isEvaluator) {
  ParameterList valid;
  Details::ListBuilder sensitivity = Details::ListBuilder(valid).sublist("Sensitivity", "");
  defineSensitivityMethod(sensitivity);
  if (isEvaluator) {
    sensitivity.integer("Parameter Index", 0LL, {0, 1e6}, "");
    Details::ListBuilder response = Details::ListBuilder(valid).sublist("Response", "");
    for (const char* key : {"Integrand", "Final", "At Times"})
      response.integer(key, Keyword{"Unset"}, {0, 1e6}, "");
    response.reals("Times", {}, "");
  }
  return Details::takeValidated(parameters, valid);
}

Details::EvaluatorChoice choiceIn(const ParameterList& lists) {
  const ParameterList& response = lists.sublist("Response");
  const auto index = [&](const char* key) -> std::optional<int> {
    if (const auto j = Details::optionalNumber<long long>(response, key))
      return static_cast<int>(*j);
    return std::nullopt;
  };
  Details::EvaluatorChoice choice{
      static_cast<int>(lists.sublist("Sensitivity").get<long long>("Parameter Index")),
      index("Integrand"), index("Final"), index("At Times"),
      response.get<Teuchos::Array<double>>("Times").toVector()};
  if (choice.atTimes.has_value() == choice.times.empty())
    throw InvalidInput(R"("Response/At Times" and "Response/Times" go together.)");
  if (!choice.integrand && !choice.atTimes && !choice.final) choice.final = 0;
  return choice;
}

using Flows =
    std::pair<std::shared_ptr<Details::ResponseFlow>, std::shared_ptr<Details::PeriodicResponse>>;

Flows flowsOf(const std::shared_ptr<Details::ParametricModel>& model, const ParameterList& own,
              const Details::PeriodicSettings& periodic,
              const Teuchos::RCP<const Teuchos::Comm<int>>& space) {
  const auto& method = own.sublist("Sensitivity").get<std::string>("Method");
  if (!periodic.isAsked) return {std::make_shared<Details::ResponseFlow>(model, method), nullptr};
  const auto whole = std::make_shared<Details::PeriodicResponse>(
      std::make_shared<Details::PeriodicModel>(model, periodic, space), method);
  return {{whole, &whole->onePeriod()}, whole};
}

}  // namespace

Response::Response(std::shared_ptr<Details::ParametricFunction> function,
                   const Teuchos::RCP<const Teuchos::Comm<int>>& comm, ParameterList parameters) {
  const ParameterList own = takeOwnLists(parameters, false);
  const Details::PeriodicSettings periodic = Details::takePeriodicSettings(parameters);
  readSettings(parameters, Details::Communicator(comm));  // refuses now what a solve would
  std::tie(flow_, periodic_) =
      flowsOf(modelOf(std::move(function), comm, parameters), own, periodic, Teuchos::null);
}

Response::Response(const SpaceTimeComm& comm,
                   const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                   const ParameterList& parameters)
    : takesEvents_(comm.space()->getSize() == 1) {
  ParameterList rest = parameters;
  const ParameterList own = takeOwnLists(rest, true);
  const Details::PeriodicSettings periodic = Details::takePeriodicSettings(rest);
  std::tie(flow_, periodic_) =
      flowsOf(modelOf(comm, model, choiceIn(own), rest), own, periodic, comm.space());
}

const std::vector<std::string>& Response::parameterNames() const {
  return periodic_ ? periodic_->model().ownParameters() : flow_->flow().model().traits().parameters;
}

void Response::setEvents(std::function<std::vector<Event>(const Values&)> events) {
  if (!takesEvents_) {
    throw InvalidInput(
        "The response of a model that is distributed in space cannot have events. Give it one rank "
        "in space.");
  }
  (periodic_ ? periodic_->flow().schedule : flow_->schedule()).events = std::move(events);
}

void Response::setSwitchTimes(std::function<Values(const Values&)> times) {
  (periodic_ ? periodic_->flow().schedule : flow_->schedule()).switchTimes = std::move(times);
}

ResponseResult Response::value(const Values& p, const Values& initialState) {
  return periodic_ ? periodic_->evaluate(p, initialState, false) : flow_->value(p, initialState);
}

ResponseResult Response::gradient(const Values& p, const Values& initialState) {
  return periodic_ ? periodic_->evaluate(p, initialState, true) : flow_->gradient(p, initialState);
}

Response::Values Response::gaussNewtonProduct(const Values& p, const Values& initialState,
                                              const Values& direction) {
  if (periodic_)
    throw InvalidInput("A periodic solution has no Gauss-Newton product. Take a secant method.");
  return flow_->gaussNewtonProduct(p, initialState, direction);
}

// Two sizes of difference show their own error, by truncation or by the solver's noise.
std::string Response::checkGradient(const Values& p, const Values& initialState) {
  const ResponseResult exact = gradient(p, initialState);
  if (!exact.solve.converged) return exact.solve.message;
  const Details::Settings& settings = flow_->flow().settings();
  const double noise = std::max(settings.errorControl ? settings.errorControl->relative : 0,
                                std::max(settings.nonlinear.relativeTolerance, 1e-13));
  std::string faults;
  for (std::size_t j = 0; j < p.size(); ++j) {
    const double move = std::cbrt(noise) / 4 * (p[j] != 0 ? std::abs(p[j]) : 1);
    const auto difference = [&](double by) {
      Values up = p, down = p;
      up[j] += by;
      down[j] -= by;
      return (value(up, initialState).value - value(down, initialState).value) / (2 * by);
    };
    const double near = difference(move), far = difference(2 * move);
    const double doubt =
        2 * std::abs(near - far) + noise * std::abs(exact.value) / move + 1e-6 * std::abs(near);
    if (std::abs(exact.gradient[j] - near) <= doubt) continue;
    Details::appendSentence(
        faults, Details::text("The derivative by ", Details::inQuotes(parameterNames()[j]), " is ",
                              exact.gradient[j], ", where differences give ", near, "."));
  }
  return faults;
}

}  // namespace TimeSchur

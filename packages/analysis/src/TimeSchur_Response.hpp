#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "TimeSchur_Event.hpp"
#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_ResponseResult.hpp"
#include "TimeSchur_SpaceTimeComm.hpp"

namespace Thyra {
template <class Scalar>
class ModelEvaluator;
}

namespace TimeSchur {
namespace Details {
class ParametricFunction;
class PeriodicResponse;
class ResponseFlow;
/// Defined in TimeSchur_ParametricFunctor.hpp, which TimeSchur_Analysis.hpp includes.
template <class Model>
class ParametricFunctor;
}  // namespace Details

/// The response R(p, u0) = integral of q(t, u, p) dt + g(T, u(T), p) + sum_k g_k(t_k, u(t_k), p)
/// of a model's solution, with the exact derivatives of its discrete value. docs/gradients.md has
/// what a model must offer. With a "Periodic/Period" it is that of one period of the periodic
/// solution, as a PeriodicSolver finds it, and the initial state is only the guess.
///
/// All is collective, with the same arguments on every rank; a state is a rank's own entries.
/// Misuse throws InvalidInput. Each solve starts from the last one's points. Copies share all.
class Response {
 public:
  using Values = std::vector<double>;

  /// For a functor with parameters, in a file that includes TimeSchur_Analysis.hpp. `parameters`
  /// are a Solver's, and may have a sublist "Sensitivity" with a "Method".
  template <class Model>
  Response(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Model& model,
           const Teuchos::ParameterList& parameters)
      : Response(std::make_shared<Details::ParametricFunctor<Model>>(model), comm, parameters) {}

  /// For a ModelEvaluator. The sublists "Response" and "Sensitivity" also choose its g and p.
  Response(const SpaceTimeComm& comm,
           const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
           const Teuchos::ParameterList& parameters);

  /// In the order of p.
  const std::vector<std::string>& parameterNames() const;

  /// As for a Solver, but for given parameters, on which they may depend. The lists keep their
  /// length and order as p varies. A model that is distributed in space cannot have events.
  void setEvents(std::function<std::vector<Event>(const Values& p)> events);
  void setSwitchTimes(std::function<Values(const Values& p)> times);

  /// Solves once. A solve that fails is reported in the result.
  ResponseResult value(const Values& p, const Values& initialState);
  /// The value too.
  ResponseResult gradient(const Values& p, const Values& initialState);

  /// The Hessian by p times `direction`, without the second derivatives of the solution. Products
  /// at one p share a solve. Throws std::runtime_error if that fails. Not for a periodic solution.
  Values gaussNewtonProduct(const Values& p, const Values& initialState, const Values& direction);

  /// Compares the gradient by p with differences of the value. Returns what is wrong, or an empty
  /// string. It takes four solves for each parameter.
  std::string checkGradient(const Values& p, const Values& initialState);

 private:
  Response(std::shared_ptr<Details::ParametricFunction> function,
           const Teuchos::RCP<const Teuchos::Comm<int>>& comm, Teuchos::ParameterList parameters);

  std::shared_ptr<Details::ResponseFlow> flow_;
  std::shared_ptr<Details::PeriodicResponse> periodic_;  // or else null; it then owns the former
  bool takesEvents_ = true;
};

/// `response` from `initialState` as a ModelEvaluator with one p, one g and DgDp, and no x, as Piro
/// makes them. `nominal` is p's nominal value. A solve that fails marks the OutArgs as failed.
Teuchos::RCP<Thyra::ModelEvaluator<double>> makeResponseModel(
    const Response& response, const std::vector<double>& nominal,
    const std::vector<double>& initialState);

}  // namespace TimeSchur

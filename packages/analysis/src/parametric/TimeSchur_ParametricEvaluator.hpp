#pragma once

#include <Thyra_ModelEvaluator.hpp>
#include <optional>

#include "TimeSchur_SpaceTimeComm.hpp"
#include "flow/TimeSchur_ParametricModel.hpp"

namespace TimeSchur::Details {

/// Which of a ModelEvaluator's p(l) are the parameters, and which g(j) make the response.
struct EvaluatorChoice {
  int parameter = 0;
  std::optional<int> integrand, final, atTimes;
  std::vector<double> times;
};

/// Collective. Throws InvalidInput, which names what the model lacks.
std::shared_ptr<ParametricModel> modelOf(
    const SpaceTimeComm& comm, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const EvaluatorChoice& choice, const Teuchos::ParameterList& parameters);

}  // namespace TimeSchur::Details

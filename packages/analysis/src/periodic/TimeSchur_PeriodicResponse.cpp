// The solution x = (u, T) has Phi(x, p) = u, so S dx = dPhi/dp dp for the cyclic Schur complement
// S. A function with the derivative r by x therefore changes by lambda' dPhi/dp dp, where
// S' lambda = r. That is the gradient of lambda' Phi, which is one more response.

#include "periodic/TimeSchur_PeriodicResponse.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "marching/TimeSchur_Warning.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {

using Values = std::vector<double>;

void PeriodicResponse::requireNoPhase(const Flow::Request& request) const {
  model_.comm().refuseTogether([&] {
    Values state = request.initialState;
    state.resize(model_.traits().size(), 0.0);
    const auto termAt = [&](Term term, double fraction) {
      return model_.term(term, 0, model_.initialTime() + fraction * request.p.back(), state.data(),
                         request.p, true);
    };
    const auto dependsOnTime = [&](Term term) {
      return std::abs(termAt(term, 0.618).value - termAt(term, 1).value) > 0;
    };
    if (maxNorm(model_.comm(), termAt(Term::Final, 1).byState) != 0 ||
        !model_.traits().times.empty() || dependsOnTime(Term::Final) ||
        (model_.traits().hasIntegral && dependsOnTime(Term::Integrand))) {
      throw InvalidInput(
          R"(An orbit of "Unknown" period starts anywhere, so its response cannot depend on t, )"
          "or on the state at a time. Give an integrand of the state. The period has a gradient "
          "of its own.");
    }
  });
}

Values PeriodicResponse::throughSolution(const Flow::Request& request, const Values& bySolution) {
  periodic_.linearize();
  const CyclicSolution lambda = solveCyclicSchur(periodic_.map(), bySolution, {1e-10, true});
  if (!lambda.isSolved) throw std::runtime_error("GMRES does not converge on the adjoint.");
  response_.finalWeights.assign(lambda.x.begin(), lambda.x.end() - 1);
  const ResponseResult result = response_.gradient(request.p, request.initialState);
  if (!result.solve.converged) throw std::runtime_error(result.solve.message);
  return model_.withoutPeriod(result.gradient);
}

void PeriodicResponse::differentiate(const Flow::Request& request, ResponseResult& result) {
  if (periodic_.isOfFamily())
    throw std::runtime_error(
        "something is conserved, and may depend on the parameters. Eliminate it from the "
        "equations.");
  const bool isAutonomous = model_.periodic().isAutonomous;
  Values bySolution = std::exchange(result.initialStateGradient, {});
  bySolution.push_back(isAutonomous ? result.gradient.back() : 0);
  const Values direct = model_.withoutPeriod(result.gradient);
  result.gradient = throughSolution(request, bySolution);
  if (!isAutonomous) return;
  // dT/dp = (d(R + s T)/dp - dR/dp) / s at a fixed solution. With s T as large as R, the
  // difference keeps its digits.
  const double scale = std::max(1.0, std::abs(result.value) / result.period);
  bySolution.assign(bySolution.size(), 0.0);
  bySolution.back() = scale;
  result.periodGradient = throughSolution(request, bySolution);
  addScaled(-1, direct, result.periodGradient.data());
  for (double& entry : result.periodGradient) entry /= scale;
}

ResponseResult PeriodicResponse::evaluate(const Values& p, const Values& guess, bool withGradient) {
  const double begin = MPI_Wtime();
  requireParameters(p, model_.ownParameters().size());
  const bool goesOn =
      solution_.solve.converged && !periodic_.isOfFamily() && model_.comm().all(guess == guess_);
  response_.finalWeights.clear();
  if (goesOn) solution_ = periodic_.solve(p, Values(solution_.solve.finalState));
  if (!goesOn || !solution_.solve.converged) solution_ = periodic_.solve(p, guess_ = guess);
  if (!solution_.solve.converged) return {solution_.solve};

  const Flow::Request request = periodic_.request();
  if (model_.periodic().isAutonomous) requireNoPhase(request);
  const std::string obstacle = model_.comm().firstMessage(model_.whyNoAdjoint());
  if (withGradient && !obstacle.empty())
    throw InvalidInput("The gradient of a periodic solution needs an adjoint, but " + obstacle +
                       ".");
  ResponseResult result = withGradient ? response_.gradient(request.p, request.initialState)
                                       : response_.value(request.p, request.initialState);
  if (!result.solve.converged) return result;
  const std::string warning = result.solve.warning;
  result.solve = solution_.solve;
  addWarning(result.solve, warning);
  if (withGradient && periodic_.map().takesDifferences) {
    addWarning(result.solve,
               "The model jumps at a condition on the state, which the gradient leaves out; "
               "let the model list its conditions.");
  }
  result.period = solution_.period;
  const std::string error = withGradient ? messageOf([&] { differentiate(request, result); }) : "";
  if (!error.empty()) {
    result = {result.solve};
    result.solve.converged = false;
    result.solve.failure = Failure::NoSolution;
    result.solve.message = "The gradient of the periodic solution fails: " + error;
  }
  result.solve.solveSeconds = model_.comm().max(MPI_Wtime() - begin);
  return result;
}

}  // namespace TimeSchur::Details

#pragma once

#include "periodic/TimeSchur_PeriodicFlow.hpp"
#include "response/TimeSchur_ResponseFlow.hpp"

namespace TimeSchur::Details {

/// The response of one period of the periodic solution, and its derivatives. Collective.
class PeriodicResponse {
 public:
  using Values = std::vector<double>;

  /// `method` is that of ResponseFlow, for a small model. A large one needs the adjoint.
  PeriodicResponse(const std::shared_ptr<PeriodicModel>& model, const std::string& method)
      : model_(*model),
        response_(model, model->traits().isSmall ? method : "Adjoint"),
        periodic_(*model, response_.flow()) {}

  const PeriodicModel& model() const { return model_; }
  PeriodicFlow& flow() { return periodic_; }
  /// The response from a given start.
  ResponseFlow& onePeriod() { return response_; }
  /// That of the last evaluation.
  const PeriodicResult& solution() const { return solution_; }

  /// If `guess` is that of the last call, the search starts from the last solution.
  ResponseResult evaluate(const Values& p, const Values& guess, bool withGradient);

 private:
  void requireNoPhase(const Flow::Request& request) const;
  /// The response's derivative by p at a fixed start, plus that of bySolution' (u, T).
  Values throughSolution(const Flow::Request& request, const Values& bySolution);
  /// Turns the derivatives in `result`, which are at a fixed start and period, into whole ones.
  void differentiate(const Flow::Request& request, ResponseResult& result);

  PeriodicModel& model_;
  ResponseFlow response_;
  PeriodicFlow periodic_;
  Values guess_;
  PeriodicResult solution_;
};

}  // namespace TimeSchur::Details

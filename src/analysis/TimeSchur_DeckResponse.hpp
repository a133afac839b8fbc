#pragma once

#include "TimeSchur_ResponseResult.hpp"
#include "analysis/TimeSchur_DeckFunction.hpp"
#include "output/TimeSchur_Findings.hpp"

namespace TimeSchur::Driver {

/// The response that a deck asks for, and its gradient. Collective; throws InvalidInput.
class DeckResponse {
 public:
  /// Null if the deck has no response. `input` and `solver`, which is its own, must outlive it.
  static std::unique_ptr<DeckResponse> of(const Input& input, const Solver& solver);
  DeckResponse(const Input& input, const Solver& solver);

  /// Solves, and fills in `findings` if that converges.
  Result run(const Solver::Monitor& monitor, Findings& findings) const;

  // What a run is made of.
  std::shared_ptr<Details::ParametricModel> model() const;
  Details::ParametricSchedule schedule() const { return function_->schedule(); }
  const std::string& method() const;
  const std::vector<double>& parameters() const { return family_.nominal(); }
  bool wantsGradient() const;
  /// Fills in `findings` if `result` has converged.
  void note(const ResponseResult& result, Findings& findings) const;

 private:
  const Input& input_;
  ProblemFamily family_;
  std::shared_ptr<DeckFunction> function_;
};

}  // namespace TimeSchur::Driver

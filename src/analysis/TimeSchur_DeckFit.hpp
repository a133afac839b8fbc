#pragma once

#include "TimeSchur_Outcome.hpp"
#include "analysis/TimeSchur_DeckFunction.hpp"
#include "fit/TimeSchur_Fit.hpp"
#include "output/TimeSchur_Findings.hpp"

namespace TimeSchur::Driver {

/// The fit that a deck asks for. Collective; throws InvalidInput.
class DeckFit {
 public:
  /// Null if the deck has no fit. `input` and `solver`, which is its own, must outlive it.
  static std::unique_ptr<DeckFit> of(Input& input, const Solver& solver);
  /// Tells the problem of `input` what is observed.
  DeckFit(Input& input, const Solver& solver);

  /// Fills in `findings` with the best that it finds, and makes the input that of these values.
  /// `goesOn` is asked within each solve.
  Outcome run(const Details::FitMonitor& monitor, const std::function<bool()>& goesOn,
              Findings& findings);

 private:
  void readBounds();
  void showObserved();

  Input& input_;
  const Teuchos::ParameterList& list_;
  ProblemFamily family_;
  std::shared_ptr<DeckFunction> function_;
  Details::FitProblem problem_;
};

}  // namespace TimeSchur::Driver

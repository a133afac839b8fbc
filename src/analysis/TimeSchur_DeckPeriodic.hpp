#pragma once

#include "analysis/TimeSchur_DeckResponse.hpp"
#include "periodic/TimeSchur_PeriodicModel.hpp"

namespace TimeSchur::Driver {

/// The periodic solution that a deck asks for. Collective; throws InvalidInput.
class DeckPeriodic {
 public:
  /// Null if the deck asks for none. `input` and `solver`, which is its own, must outlive it.
  static std::unique_ptr<DeckPeriodic> of(const Input& input, const Solver& solver);
  DeckPeriodic(const Input& input, const Solver& solver) : input_(input), solver_(solver) {}

  bool hasUnknownPeriod() const;

  /// Solves, with `response` unless that is null, and fills in `findings` if that converges. The
  /// state of the result is this rank's.
  Result run(const DeckResponse* response, const Solver::Monitor& monitor, Findings& findings);
  /// After that, a solver for the one period from that state.
  std::unique_ptr<Solver> solverOfPeriod(double period) const;

 private:
  const Input& input_;
  const Solver& solver_;
  std::shared_ptr<Details::PeriodicModel> model_;
};

}  // namespace TimeSchur::Driver

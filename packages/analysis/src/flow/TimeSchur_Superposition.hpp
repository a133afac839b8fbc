#pragma once

#include <functional>
#include <map>
#include <vector>

#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// Solves an affine recurrence whose steps are shared among the ranks in time. Each rank first
/// sweeps its own from a guess, all at once. The error of a guess obeys the homogeneous recurrence,
/// and is carried from rank to rank until it is below the round-off of the first sweep.
///
/// With P ranks that takes the time of N / P steps if the model forgets, and of N at worst.
class Superposition {
 public:
  using Values = std::vector<double>;

  /// `comm` must outlive this. The rank's own steps are `steps`.
  Superposition(const Communicator& comm, Index steps) : comm_(comm), spacing_(steps / 32) {}

  /// Notes the first sweep's value at `point`, for a few points.
  void note(Index point, const Values& value);
  /// Whether `correction` no longer changes the value noted at `point`. Collective in space.
  bool isNegligible(Index point, const Values& correction) const;

  /// Sends `correction` to the rank that is `direction` (1 or -1) from this one, and calls `carry`
  /// on each that arrives, which replaces it by what is to be sent on. Collective; what `carry`
  /// throws is thrown on all ranks.
  void relay(int direction, Values correction, const std::function<void(Values&)>& carry) const;

 private:
  const Communicator& comm_;
  Index spacing_;
  std::map<Index, Values> noted_;
  Index lastNoted_ = 0;
};

}  // namespace TimeSchur::Details

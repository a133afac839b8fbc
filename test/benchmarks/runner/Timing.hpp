#pragma once

#include <vector>

#include "Contender.hpp"

namespace TimeSchur::Benchmarks {

struct Entry {
  int ranks = 1;
  Solve solve;  ///< Empty on the ranks that take no part.
  Answer answer;
  double seconds = 0;
};

/// Fills in each entry's answer and median time. The entries take turns, `repeats` times after a
/// warm-up, so that a drifting machine treats them alike. With no repeats the warm-up counts.
/// Collective over all ranks.
void timeInTurns(std::vector<Entry>& entries, int repeats);

}  // namespace TimeSchur::Benchmarks

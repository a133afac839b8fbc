#pragma once

#include <functional>

#include "flow/TimeSchur_Jumps.hpp"

namespace TimeSchur::Details {

/// What the passes along a solution have in common. All must outlive them.
struct SensitivityContext {
  const Communicator& comm;
  const Settings& settings;
  const StepLog& stepLog;
  const Jumps& jumps;
  const std::vector<double>& times;  ///< At which the solution is observed, in order.
};

/// A state with its tangents. The columns are those of some entries of the initial state, and then
/// those of the parameters.
struct Observation {
  Index number;  ///< Of the listed time, or -1 for the end of the solve.
  double t;
  const double* state;
  const double* tangents;          ///< Column after column; null if there are none.
  const double* shifts = nullptr;  ///< Of the time, at the end: an event may have stopped there.
};
using Observer = std::function<void(const Observation&)>;

/// Throws unless a step that was taken again ends near the solve's own `end`, and so
/// has the same root. Each has its entries `stride` apart.
void requireSameEnd(const Settings& settings, const Communicator& comm, double t, int size,
                    const double* again, const double* end, int stride);

[[noreturn]] void failToRepeat(double t);

/// If `action` throws on any rank, throws std::runtime_error with the first message on all.
void failTogether(const Communicator& comm, const std::function<void()>& action);

}  // namespace TimeSchur::Details

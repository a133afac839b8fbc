#pragma once

#include <string>
#include <vector>

#include "adaptive/TimeSchur_Tally.hpp"
#include "support/TimeSchur_Communicator.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

/// What one sweep took in each of this rank's subdomains.
using SweepWork = std::vector<Work>;

SweepTotal totalOf(const SweepWork& sweep);

/// Adds the work of `count` segments from `first` on, which stepped together, to their subdomains.
void shareOut(const Work& work, const Sweep& sweep, Index first, Index count, SweepWork& result);

/// Adds up the work of a solve. With a processor for each subdomain, a sweep lasts as long as its
/// busiest subdomain on any rank, and the critical path is the sum of that over the sweeps.
class WorkLedger {
 public:
  /// A sweep that the ranks in time share out. Each of them adds it, even with no subdomain.
  void addShared(const SweepWork& sweep) { addSharedTotal(totalOf(sweep)); }
  void addSharedTotal(const SweepTotal& sweep);
  /// A sweep that every rank in time repeats. It counts once.
  void addReplicated(const SweepWork& sweep) { addReplicatedTotal(totalOf(sweep)); }
  void addReplicatedTotal(const SweepTotal& sweep);
  void addKrylovIterations(Index iterations) { totals_.krylovIterations += iterations; }
  /// Keeps the first. All ranks note the same.
  void noteSolverFault(const std::string& fault) {
    if (solverFault_.empty()) solverFault_ = fault;
  }
  const std::string& solverFault() const { return solverFault_; }

  struct Totals {
    Work all;
    Work criticalPath;
    Index krylovIterations = 0;
  };
  /// Of everything added so far. Collective; frees what was kept for each sweep.
  const Totals& settle(const Communicator& comm);

 private:
  Totals totals_;
  std::string solverFault_;
  // Since the last settle(), on this rank.
  Work shared_;
  Work replicated_;
  Work replicatedPath_;
  std::vector<Work> busiest_;  // of each shared sweep
};

}  // namespace TimeSchur::Details

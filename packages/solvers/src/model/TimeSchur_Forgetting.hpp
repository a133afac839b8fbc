#pragma once

#include <cmath>
#include <vector>

#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// The decay of a small perturbation of the state, as measured along one stretch of the solution.
/// It guides the guess and the length of the subdomains; no result depends on it.
struct Forgetting {
  /// The decaying part goes as exp(-t / timeConstant). Infinite if the perturbation does not
  /// settle, as on an orbit or in chaos.
  double timeConstant = HUGE_VAL;
  /// By columns, the map from the change to what stays of it, such as the offset of a meter. Empty
  /// if nothing stays.
  std::vector<double> kept = {};

  bool settles() const { return timeConstant < HUGE_VAL; }
  bool isComplete() const { return settles() && kept.empty(); }
  /// The time after which a change as large as the state has settled to `tolerance`.
  double memory(double tolerance) const { return -timeConstant * std::log(tolerance); }
};

/// Gives all ranks in time the findings of the first, in case the model is not the same on all.
/// Collective.
inline void agreeOn(Forgetting& forgetting, const Communicator& comm) {
  comm.broadcast(&forgetting.timeConstant, 1, 0);
  comm.broadcast(forgetting.kept, 0);
}

}  // namespace TimeSchur::Details

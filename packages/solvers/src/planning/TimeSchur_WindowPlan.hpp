#pragma once

#include <vector>

#include "planning/TimeSchur_Survey.hpp"

namespace TimeSchur::Details {

/// The subdomains of one window under error control.
struct WindowPlan {
  std::vector<double> cuts;  ///< The window's start included.
  Survey survey;
  double steps = 0;  ///< Expected.
  /// What the iteration may take the tangents for.
  Forgetting forgetting;
  bool endsWithPrediction = false;
};

/// Lays out windows under error control, and says whether they pay. The same on every rank.
class WindowPlanner {
 public:
  WindowPlanner(Integrator& integrator, const Settings& settings)
      : integrator_(integrator), settings_(settings) {}

  /// On the host, in nanoseconds: a step alone, or one with its tangent among many.
  double stepCost(Method method, Tangent tangent) const;

  /// Whether measuring the forgetting along `probed` steps is cheap beside `steps` more of them.
  bool repaysProbing(Method method, Index probed, double steps) const;
  /// The expected time of one window of `steps` steps over `duration`, from a constant guess, over
  /// that of sequential steps. Infinite if such a guess is of no use.
  double relativeCost(Method method, const Forgetting& forgetting, double steps,
                      double duration) const;

  /// Whether each subdomain's end is affine in its start, so that any guess will do.
  bool isAffine() const {
    const Schedule& schedule = integrator_.schedule();
    return integrator_.traits().isLinear && !(schedule.watchesState() && schedule.resetsState());
  }
  /// Whether such a window had better ignore its `forgetting`. Subdomains that forget leave two
  /// memories on the critical path; with exact tangents they can be as short as one likes.
  bool prefersTangents(Method method, const Forgetting& forgetting, double steps,
                       double duration) const;

  /// A window up to `end`, in which `guess` is constant after its first stretch. Collective, as is
  /// the next.
  WindowPlan pastThePrediction(const Path& guess, double end, const Forgetting& forgetting,
                               double mostSteps) const;
  /// A window as far as the `prediction` reaches.
  WindowPlan withinThePrediction(const Path& prediction, double mostSteps) const;

 private:
  bool isOnGpu() const { return !integrator_.windowCosts().device().isHost(); }
  /// Those of all ranks: on their hosts, and where the windows are solved.
  Index hostLanes() const {
    return integrator_.model().errorModel()->lanes() * integrator_.comm().size();
  }
  Index lanes() const {
    return isOnGpu() ? integrator_.windowCosts().lanes() * integrator_.comm().size() : hostLanes();
  }
  double memorySteps(const Forgetting& forgetting, double steps, double duration) const;
  Index subdomains(const Forgetting& forgetting, double steps, double duration) const;

  Integrator& integrator_;
  const Settings& settings_;
};

}  // namespace TimeSchur::Details

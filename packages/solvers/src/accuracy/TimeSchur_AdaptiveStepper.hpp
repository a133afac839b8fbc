#pragma once

#include "accuracy/TimeSchur_ErrorNorm.hpp"
#include "model/TimeSchur_Path.hpp"

namespace TimeSchur::Details {

/// The shortest pair of steps that can be told apart at time `t`.
double shortestPair(double t);

/// Sequential stepping in pairs of steps whose size follows their error. Every rank in time takes
/// the same steps, without communication.
class AdaptiveStepper {
 public:
  AdaptiveStepper(Integrator& integrator, Method method, const ErrorTolerances& tolerances,
                  double longestStep);

  /// Takes no steps shorter than a few of `grid`'s, whatever their error.
  void stayCoarserThan(const TimeGrid& grid) { fineGrid_ = &grid; }

  /// Extends `path` towards `finalTime` in at most `budget` tries. Returns false if it got stuck.
  bool extend(Path& path, double finalTime, Index budget);

  /// Over the accepted pairs, as a fraction of the tolerance.
  double largestError() const { return largestError_; }

 private:
  bool looksAhead(const Path& path, double finalTime);
  double leastPair(double t) const;
  double firstPair(const Path& path, double finalTime) const;
  /// The error of the pair from `start`; its two states go to halves().
  double tryPair(const double* start, double from, double to);
  const double* halves() const { return work_.data() + 2 + integrator_.traits().size; }

  Integrator& integrator_;
  Method method_;
  ErrorNorm norm_;
  Array work_;

  const TimeGrid* fineGrid_ = nullptr;
  double longestPair_;
  double pairSize_ = 0;
  double largestError_ = 0;
};

/// For a rough solution, the initial guess: large steps of an L-stable method, which is safe on
/// stiff problems. Its cost depends on the dynamics, not on the number of steps or subdomains.
AdaptiveStepper makePredictor(Integrator& integrator, const Settings& settings);
/// TimeModel::predict() by that predictor, for a model that has an ErrorModel.
void predictByLargeSteps(Integrator& integrator, const Settings& settings, const TimeGrid& grid,
                         double endTime, Index budget, Path& path);

inline constexpr double predictorTolerance = 3e-4;

}  // namespace TimeSchur::Details

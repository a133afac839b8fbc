#include "TimeSchur_Predictor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "TimeSchur_Tableaus.hpp"

namespace TimeSchur::Details {
namespace {

constexpr double tolerance = 1e-3;
// Shorter steps would cost more than the solve that they are to speed up.
constexpr double leastFineSteps = 4;

}  // namespace

Prediction::Prediction(TimeGrid grid, Index firstPoint, const double* state, int size)
    : grid_(std::move(grid)),
      size_(size),
      times_{grid_.time(firstPoint)},
      states_(state, state + size) {}

double Prediction::relativeError(const double* start, const double* rough, const double* better,
                                 const std::vector<double>& largest) const {
  // The floors keep components that decay, or are only round-off, from dictating the step.
  const double floor = 1e-12 * *std::max_element(largest.begin(), largest.end()) + smallestNormal;
  double error = 0;
  for (int i = 0; i < size_; ++i) {
    const double size =
        std::max(magnitude(start[i]), magnitude(better[i])) + 1e-3 * largest[i] + floor;
    const double ratio = magnitude(better[i] - rough[i]) / size;
    error = isFinite(ratio) ? std::max(error, ratio) : HUGE_VAL;
  }
  return error;
}

Index Prediction::extend(Integrator& integrator, Index lastPoint, Index budget) {
  static const Scheme scheme = Scheme::rungeKutta(Tableaus::alexander3());
  const Array work = allocate("prediction", 2 + 4 * size_);
  double* const span = work.data();
  double* const start = span + 2;
  double* const rough = start + size_;
  double* const halves = rough + size_;  // the middle, then the end
  double* const end = halves + size_;
  std::copy_n(states_.end() - size_, size_, start);
  std::vector<double> largest(integrator.magnitudes(), integrator.magnitudes() + size_);

  Sweep whole;
  whole.segments = 1;
  whole.spans = span;
  whole.starts = start;
  whole.ends = rough;
  Sweep halved = whole;
  halved.stride = 2;
  halved.ends = end;
  halved.trajectory = halves;

  const double finalTime = grid_.time(lastPoint);
  double stepSize = (finalTime - times_.back()) / 16;
  for (; budget > 0 && times_.back() < finalTime; --budget) {
    const double t = times_.back();
    const double least = leastFineSteps * grid_.stepSize(grid_.pointAtOrBefore(t));
    const bool isLeast = stepSize <= least;
    span[0] = t;
    span[1] = std::min(finalTime, t + std::max(stepSize, least));
    integrator.advance(scheme, whole);
    integrator.advance(scheme, halved);

    const double error = relativeError(start, rough, end, largest) / tolerance;
    stepSize = (span[1] - t) * std::clamp(0.9 * std::pow(error, -0.25), 0.1, 4.0);
    if (error > 1 && !isLeast) continue;
    if (!allFinite(halves, 2 * size_)) break;
    times_.push_back(span[1]);
    states_.insert(states_.end(), halves, halves + 2 * size_);
    std::copy_n(end, size_, start);
    for (int i = 0; i < size_; ++i) largest[i] = std::max(largest[i], magnitude(end[i]));
  }
  return grid_.pointAtOrBefore(times_.back());
}

void Prediction::stateAt(double t, double* state) const {
  if (times_.size() == 1 || t >= times_.back()) {
    std::copy_n(states_.end() - size_, size_, state);
    return;
  }
  while (cursor_ > 0 && t < times_[cursor_]) --cursor_;
  while (t > times_[cursor_ + 1]) ++cursor_;
  const double s = (t - times_[cursor_]) / (times_[cursor_ + 1] - times_[cursor_]);
  const double* left = &states_[2 * cursor_ * size_];
  for (int i = 0; i < size_; ++i) {
    const double a = left[i];
    const double b = left[size_ + i];
    const double c = left[2 * size_ + i];
    const double parabola = a + s * (2 * (b - a) + (2 * s - 1) * (c - 2 * b + a));
    // After a stiff drop the parabola overshoots, and a change of sign may leave the model's
    // domain.
    const bool flips = a * b > 0 && b * c > 0 && parabola * b <= 0;
    state[i] = flips ? b : parabola;
  }
}

}  // namespace TimeSchur::Details

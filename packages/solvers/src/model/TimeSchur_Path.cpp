#include "model/TimeSchur_Path.hpp"

#include <algorithm>

namespace TimeSchur::Details {

void Path::append(double time, const double* state) {
  times_.push_back(time);
  states_.insert(states_.end(), state, state + size_);
}

void Path::stateAt(double t, double* result) const {
  if (steps() < 2 || t >= times_.back()) {
    std::copy_n(state(steps()), size_, result);
    return;
  }
  while (cursor_ > 0 && t < times_[cursor_]) cursor_ -= 2;
  while (cursor_ + 2 < steps() && t > times_[cursor_ + 2]) cursor_ += 2;
  const Index first = std::min(cursor_, steps() - 2);
  const double* time = &times_[first];
  const double linear = (t - time[0]) / (time[1] - time[0]);
  const double curved = (t - time[0]) / (time[2] - time[0]) * (t - time[1]) / (time[2] - time[1]);
  const double stretch = (time[2] - time[1]) / (time[1] - time[0]);
  for (int i = 0; i < size_; ++i) {
    const double a = state(first)[i];
    const double b = state(first + 1)[i];
    const double c = state(first + 2)[i];
    const double parabola = a + linear * (b - a) + curved * (c - b - stretch * (b - a));
    // After a stiff drop the parabola overshoots, and a change of sign may leave the model's
    // domain.
    const bool flips = a * b > 0 && b * c > 0 && parabola * b <= 0;
    result[i] = flips ? b : parabola;
  }
}

}  // namespace TimeSchur::Details

#include "stepping/TimeSchur_StageGuess.hpp"

#include <algorithm>
#include <cmath>

#include "steppers/TimeSchur_Collocation.hpp"

namespace TimeSchur::Details {
namespace {

// Of a step: times this close are the same.
constexpr double near = 1e-3;

}  // namespace

void StageTrend::guess(double t, double stepSize, Index entries, double* unknowns) {
  if (entries != entries_ || std::abs(t - next_) + std::abs(stepSize - stepSize_) > near * stepSize)
    known_ = 0;
  next_ = t;
  stepSize_ = stepSize;
  entries_ = entries;
  const double *a = past_[0].data(), *b = past_[1].data(), *c = past_[2].data(),
               *d = past_[3].data();
  if (known_ == 0) std::fill_n(unknowns, entries, 0.0);
  if (known_ == 1) std::copy_n(a, entries, unknowns);
  for (Index i = 0; known_ == 2 && i < entries; ++i) unknowns[i] = 2 * a[i] - b[i];
  for (Index i = 0; known_ == 3 && i < entries; ++i) unknowns[i] = 3 * (a[i] - b[i]) + c[i];
  for (Index i = 0; known_ == 4 && i < entries; ++i)
    unknowns[i] = 4 * (a[i] + c[i]) - 6 * b[i] - d[i];
}

void StageTrend::record(const double* unknowns) {
  std::rotate(past_.begin(), past_.end() - 1, past_.end());
  past_[0].assign(unknowns, unknowns + entries_);
  known_ = std::min(known_ + 1, 4);
  next_ += stepSize_;
}

void SlopePolynomial::guess(const Scheme& scheme, double t, double stepSize, Index entries,
                            double* slopes) const {
  const int stages = scheme.stages;
  std::fill_n(slopes, stages * entries, 0.0);
  const double begin = (t - from_) / length_, ratio = stepSize / length_;
  if (static_cast<Index>(slopes_.size()) != stages * entries ||
      !(begin > -near && begin < 1 + near))
    return;
  // Further out a polynomial does worse than its last slope.
  constexpr double furthest = 3;
  for (int s = 0; s < stages; ++s) {
    const double at = begin + ratio <= furthest + near ? begin + ratio * scheme.c[s] : 1;
    for (int j = 0; j < stages; ++j) {
      const double weight = lagrange(nodes_, j, at);
      if (!std::isfinite(weight)) continue;  // Two stages are at one time.
      for (Index i = 0; i < entries; ++i)
        slopes[s * entries + i] += weight * slopes_[j * entries + i];
    }
  }
}

void SlopePolynomial::record(const Scheme& scheme, double t, double stepSize, Index entries,
                             const double* slopes) {
  const bool isFirstHalf = !slopes_.empty() && std::abs(t - from_) < near * stepSize &&
                           std::abs(2 * stepSize - length_) < near * stepSize;
  if (isFirstHalf) return;
  slopes_.assign(slopes, slopes + scheme.stages * entries);
  nodes_.assign(scheme.c, scheme.c + scheme.stages);
  from_ = t;
  length_ = stepSize;
}

}  // namespace TimeSchur::Details

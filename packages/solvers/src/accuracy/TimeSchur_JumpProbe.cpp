#include "accuracy/TimeSchur_JumpProbe.hpp"

#include <algorithm>
#include <cmath>

#include "grid/TimeSchur_Switches.hpp"

namespace TimeSchur::Details {

JumpProbe::JumpProbe(const Communicator& comm, int size, double from, double to,
                     const double* states)
    : comm_(comm), m_(size), from_(from), to_(to), states_(states), work_(m_ * (samples + 2)) {}

std::vector<double> JumpProbe::errors(const Scheme& scheme) {
  std::vector<double> found;
  if (!comm_.allInSpace(allFinite(states_, static_cast<int>(3 * m_)))) return found;
  const auto [first, last] = std::minmax_element(scheme.c, scheme.c + scheme.stages);
  inspect(std::min(*first, 1.0) / 2, false, found);
  inspect(std::min(1 - *last, 1.0) / 2, true, found);
  return found;
}

/// Adds to `errors` the effect of what no stage sees: the fraction `unseen` of the pair, from one
/// of its edges.
void JumpProbe::inspect(double unseen, bool atEnd, std::vector<double>& errors) {
  // A jump on the edge itself belongs to the neighbour.
  const double edge = 1e-9 * unseen + Switches::inset(from_, to_);
  if (unseen <= edge) return;
  const double spacing = std::min(unseen, (1 - unseen) / (samples - 2));
  for (Index k = samples - 1; k >= 0; --k) {
    const double distance = k == 0 ? edge : unseen + static_cast<double>(k - 1) * spacing;
    if (!sample(atEnd ? 1 - distance : distance, work_.data() + k * m_)) return;
  }
  if (!findJumps((unseen - edge) / spacing)) return;
  errors.resize(m_, 0.0);
  addEffect(unseen * (to_ - from_), work_.data(), errors);
}

bool JumpProbe::sample(double fraction, double* f) {
  time_ = from_ + fraction * (to_ - from_);
  double* const x = work_.data() + samples * m_;
  for (Index i = 0; i < m_; ++i) {
    const double a = states_[i], b = states_[m_ + i], c = states_[2 * m_ + i];
    x[i] = a + fraction * (2 * (b - a) + (2 * fraction - 1) * (c - 2 * b + a));
    x[m_ + i] = (2 * (b - a) + (4 * fraction - 1) * (c - 2 * b + a)) / (to_ - from_);
  }
  return evaluate(f);
}

/// The sample on the edge lies r spacings before the others. A smooth f misses the parabola
/// through those by r (r + 1) (r + 2) / 6 third differences, which two second ones bound.
bool JumpProbe::findJumps(double r) {
  const double reach = r * (r + 1) * (r + 2) / 6;
  bool any = false;
  for (Index i = 0; i < m_; ++i) {
    const auto f = [&](Index k) { return work_[k * m_ + i]; };
    const auto bend = [&](Index k) { return (f(k + 2) - f(k + 1)) - (f(k + 1) - f(k)); };
    const double miss = (f(0) - f(1)) + r * (f(2) - f(1)) - r * (r + 1) / 2 * bend(1);
    const bool isJump = std::abs(miss) > 4 * reach * (std::abs(bend(1)) + std::abs(bend(2))) &&
                        std::abs(miss) > 1e-13 * (std::abs(f(0)) + termsOf(i));
    work_[i] = isJump ? miss : 0;
    any = any || isJump;
  }
  return comm_.anyInSpace(any);
}

}  // namespace TimeSchur::Details

#include "TimeSchur_JumpProbe.hpp"

#include <algorithm>
#include <cmath>

#include "TimeSchur_Message.hpp"
#include "TimeSchur_Probes.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// Samples a model along the parabola through a pair's three states.
class JumpProbe {
  static constexpr Index samples = 5;

 public:
  JumpProbe(const Integrator& integrator, const Scheme& scheme, double from, double to,
            const double* states)
      : integrator_(integrator),
        field_(integrator.field()),
        scheme_(scheme),
        from_(from),
        to_(to),
        states_(states),
        m_(integrator.model().size),
        work_(m_ * (samples + 2 + (field_ != nullptr ? 0 : m_))) {}

  /// Adds to `errors` the effect of what no stage sees: the fraction `unseen` of the pair, from one
  /// of its edges.
  void inspect(double unseen, bool atEnd, Values& errors) {
    // A jump on the edge itself belongs to the neighbour.
    const double edge = 1e-9 * unseen + 4 * machineEpsilon *
                                            std::max(std::abs(from_), std::abs(to_)) /
                                            (to_ - from_);
    if (unseen <= edge) return;
    const double spacing = std::min(unseen, (1 - unseen) / (samples - 2));
    for (Index k = samples - 1; k >= 0; --k) {
      const double distance = k == 0 ? edge : unseen + static_cast<double>(k - 1) * spacing;
      if (!sample(atEnd ? 1 - distance : distance, work_.data() + k * m_)) return;
    }
    if (!findJumps((unseen - edge) / spacing)) return;
    errors.resize(m_, 0.0);
    addEffect(unseen * (to_ - from_), errors);
  }

 private:
  double* jumps() { return work_.data(); }
  double* state() { return work_.data() + samples * m_; }
  double* slope() { return state() + m_; }
  double* jacobian() { return slope() + m_; }
  FieldPoint point() { return {time_, state(), slope(), (to_ - from_) / 2}; }

  /// f, or a field's residual, at the fraction `s` of the pair. False if the model throws.
  bool sample(double s, double* f) {
    time_ = from_ + s * (to_ - from_);
    for (Index i = 0; i < m_; ++i) {
      const double a = states_[i], b = states_[m_ + i], c = states_[2 * m_ + i];
      state()[i] = a + s * (2 * (b - a) + (2 * s - 1) * (c - 2 * b + a));
      slope()[i] = (2 * (b - a) + (4 * s - 1) * (c - 2 * b + a)) / (to_ - from_);
    }
    if (field_ == nullptr) return integrator_.linearize(time_, state(), f, jacobian());
    return messageOf([&] { field_->residual(point(), f); }).empty();
  }

  /// The sample on the edge lies r spacings before the others. A smooth f misses the parabola
  /// through those by r (r + 1) (r + 2) / 6 third differences, which two second ones bound.
  bool findJumps(double r) {
    const double reach = r * (r + 1) * (r + 2) / 6;
    bool any = false;
    for (Index i = 0; i < m_; ++i) {
      const auto f = [&](Index k) { return work_[k * m_ + i]; };
      const auto bend = [&](Index k) { return (f(k + 2) - f(k + 1)) - (f(k + 1) - f(k)); };
      const double miss = (f(0) - f(1)) + r * (f(2) - f(1)) - r * (r + 1) / 2 * bend(1);
      const bool isJump = std::abs(miss) > 4 * reach * (std::abs(bend(1)) + std::abs(bend(2))) &&
                          std::abs(miss) > 1e-13 * (std::abs(f(0)) + termsOf(i));
      jumps()[i] = isJump ? miss : 0;
      any = any || isJump;
    }
    return integrator_.comm().maxInSpace(any ? 1 : 0) > 0;
  }

  /// Their round-off may look like a jump. In a field it does, but has the effect of round-off.
  double termsOf(Index row) {
    double terms = 0;
    for (Index j = 0; field_ == nullptr && j < m_; ++j) {
      const double term = std::abs(jacobian()[row * m_ + j] * state()[j]);
      if (isFinite(term)) terms += term;
    }
    return terms;
  }

  void addEffect(double duration, Values& errors) {
    if (field_ != nullptr) {
      const bool failed =
          !messageOf([&] { field_->respond(point(), duration, scheme_, jumps()); }).empty();
      for (Index i = 0; i < m_; ++i) errors[i] += failed ? HUGE_VAL : std::abs(jumps()[i]);
      return;
    }
    for (Index i = 0; i < m_; ++i) {
      const Effect effect = effectOf(integrator_.model(), i).value_or(Effect{i, 1});
      errors[effect.component] += effect.rate * std::abs(jumps()[i]) * duration;
    }
  }

  const Integrator& integrator_;
  const FieldModel* field_;
  const Scheme& scheme_;
  double from_;
  double to_;
  const double* states_;
  Index m_;
  Values work_;
  double time_ = 0;
};

}  // namespace

Values hiddenJump(const Integrator& integrator, const Scheme& scheme, double from, double to,
                  const double* states) {
  Values errors;
  if (integrator.comm().maxInSpace(allFinite(states, 3 * integrator.model().size) ? 0 : 1) > 0)
    return errors;
  const auto [first, last] = std::minmax_element(scheme.c, scheme.c + scheme.stages);
  JumpProbe probe(integrator, scheme, from, to, states);
  probe.inspect(std::min(*first, 1.0) / 2, false, errors);
  probe.inspect(std::min(1 - *last, 1.0) / 2, true, errors);
  return errors;
}

}  // namespace TimeSchur::Details

#pragma once

#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

/// Those of the model below.
class ReversedConditions : public Conditions {
 public:
  ReversedConditions(std::shared_ptr<const Conditions> inner, Index size)
      : inner_(std::move(inner)), size_(size) {}

  ConditionCounts counts() const override { return inner_->counts(); }
  Values modesAt(double t, const double* u) const override { return inner_->modesAt(-t, u); }
  bool isJump(int k) const override { return inner_->isJump(k); }
  std::string nameOf(int k) const override { return inner_->nameOf(k); }

  // Events are in the user's time.
  int resets() const override { return inner_->resets(); }
  double trigger(int k, double t, const double* u) const override {
    return inner_->trigger(k, t, u);
  }
  void reset(int k, double t, double* u) const override { inner_->reset(k, t, u); }

  void margins(double t, const double* u, const Values& modes, double* values) const override {
    inner_->margins(-t, u, modes, values);
  }

  void linearize(double t, const double* u, const Values& modes, double* f,
                 double* jacobian) const override {
    inner_->linearize(-t, u, modes, f, jacobian);
    for (Index i = 0; i < size_; ++i) f[i] = -f[i];
    for (Index i = 0; jacobian != nullptr && i < size_ * size_; ++i) jacobian[i] = -jacobian[i];
  }

  Values rates(double t, const double* u, const Values& modes) const override {
    return inner_->rates(-t, u, modes);
  }

  Switching switching(int k, double t, const double* u, const Values& modes) const override {
    Switching g = inner_->switching(k, -t, u, modes);
    g.byTime = -g.byTime;
    return g;
  }

 private:
  std::shared_ptr<const Conditions> inner_;
  Index size_;
};

/// M u' = -f(-t, u), which is the model backward in time.
class Reversed : public ForwardingPropagator {
 public:
  using ForwardingPropagator::ForwardingPropagator;

  void advance(const Scheme& scheme, const Sweep& sweep) const override {
    ForwardingPropagator::advance(scheme, reversed(sweep));
  }
  void advanceAdaptively(const Scheme& scheme, const Burst& burst) const override {
    ForwardingPropagator::advanceAdaptively(scheme, reversed(burst));
  }
  void linearizeAt(int points, const double* t, const double* u, double* f,
                   double* jacobian) const override {
    std::vector<double> times(t, t + points);
    for (double& time : times) time = -time;
    ForwardingPropagator::linearizeAt(points, times.data(), u, f, jacobian);
    const Index size = info().size;
    for (Index i = 0; i < points * size; ++i) f[i] = -f[i];
    for (Index i = 0; i < points * size * size; ++i) jacobian[i] = -jacobian[i];
  }
  std::shared_ptr<const Conditions> conditions() const override {
    auto inner = ForwardingPropagator::conditions();
    return inner ? std::make_shared<ReversedConditions>(std::move(inner), info().size) : nullptr;
  }

  std::vector<double> roundOff(double t, const double* u) const override {
    return ForwardingPropagator::roundOff(-t, u);
  }
  std::string whyNotFinite(double t, const double* u, int row) const override {
    return ForwardingPropagator::whyNotFinite(-t, u, row);
  }

 private:
  template <class Request>
  static Request reversed(Request request) {
    request.direction = -1;
    return request;
  }
};

}  // namespace TimeSchur::Details

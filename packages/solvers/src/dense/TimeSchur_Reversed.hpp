#pragma once

#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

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

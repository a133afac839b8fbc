#include "field/TimeSchur_FieldProbes.hpp"

#include <cmath>

#include "accuracy/TimeSchur_JumpProbe.hpp"
#include "accuracy/TimeSchur_Noise.hpp"
#include "support/TimeSchur_Message.hpp"

#include "spatial/TimeSchur_RowSizes.hpp"

namespace TimeSchur::Details {
namespace {

/// Turns a `change` of the residual into what it does to the state in the time `duration`. That is
/// one Euler step, backward unless the scheme is explicit and so may have no matrix to factor.
/// False if it fails.
bool toEffect(SpatialModel& model, bool isExplicit, const FieldPoint& point, double duration,
              double* change) {
  // The next power of 4 serves an estimate, and few of those need a factorization.
  const double rounded = std::exp2(2 * std::ceil(std::log2(duration) / 2));
  const std::string error = messageOf([&] {
    model.inverse(point, isExplicit ? 1 : 1 / rounded, isExplicit ? 0 : 1)
        .apply(change, change, 1, false);
  });
  for (int i = 0; i < model.size(); ++i)
    change[i] = std::abs(change[i]) * (isExplicit ? duration : 1);
  return error.empty();
}

class FieldJumpProbe : public JumpProbe {
 public:
  FieldJumpProbe(SpatialModel& model, bool isExplicit, double from, double to, const double* states)
      : JumpProbe(model.comm(), model.size(), from, to, states),
        model_(model),
        isExplicit_(isExplicit) {}

 private:
  FieldPoint point() const { return {time(), state(), slope(), stepSize()}; }

  bool evaluate(double* f) override {
    return messageOf([&] { model_.residual(point(), f); }).empty();
  }

  // Round-off does look like a jump here, but has the effect of round-off.
  double termsOf(Index /*row*/) const override { return 0; }

  void addEffect(double duration, double* jumps, std::vector<double>& errors) override {
    const bool isKnown = toEffect(model_, isExplicit_, point(), duration, jumps);
    for (int i = 0; i < model_.size(); ++i) errors[i] += isKnown ? jumps[i] : HUGE_VAL;
  }

  SpatialModel& model_;
  bool isExplicit_;
};

}  // namespace

std::vector<double> hiddenJumpInField(SpatialModel& model, const Scheme& scheme, double from,
                                      double to, const double* states) {
  return FieldJumpProbe(model, scheme.isExplicit(), from, to, states).errors(scheme);
}

std::vector<double> effectOfTermsInField(SpatialModel& model, const FieldPoint& point,
                                         const std::vector<double>& sizes) {
  std::vector<double> terms;
  const std::string error =
      messageOf([&] { terms = termsOf(model.stiffness(point), sizes, model.comm()); });
  const bool isKnown = model.comm().allInSpace(error.empty()) &&
                       toEffect(model, false, point, point.stepSize, terms.data());
  return isKnown ? terms : std::vector<double>();
}

// That of the load, and that of the terms in x.
std::vector<double> roundOffInField(SpatialModel& model, const Scheme& scheme,
                                    const FieldPoint& point, double span,
                                    const std::vector<double>& bounds) {
  constexpr double safety = 16;
  const auto residual = [&](double t, double* result) {
    return messageOf([&] {
             model.residual({t, point.x, nullptr, point.stepSize}, result);
           })
        .empty();
  };
  std::vector<double> noise = bounds;
  if (bounds.empty()) noise = noiseInTime(residual, model.size(), point.t, span, model.comm());
  const bool isNoisy = !model.comm().allInSpace(noise == std::vector<double>(model.size(), 0.0));
  if (isNoisy && !toEffect(model, scheme.isExplicit(), point, point.stepSize, noise.data()))
    return {};
  std::vector<double> terms(model.size(), 0.0);
  if (!model.findTermSizes(point.stepSize, point.x, terms.data(), 1) && !scheme.isExplicit())
    terms = effectOfTermsInField(model, point, {point.x, point.x + model.size()});
  terms.resize(model.size(), 0.0);
  for (int i = 0; i < model.size(); ++i) noise[i] = safety * (noise[i] + machineEpsilon * terms[i]);
  return noise;
}

}  // namespace TimeSchur::Details

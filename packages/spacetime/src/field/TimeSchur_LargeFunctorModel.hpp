#pragma once

#include <memory>

#include "dense/TimeSchur_DenseModel.hpp"
#include "field/TimeSchur_FieldModel.hpp"
#include "spatial/TimeSchur_FunctionModel.hpp"

namespace TimeSchur::Details {

/// A functor with many unknowns, each in its own units. Implicit steps are those of a sparse model.
/// The explicit pairs of error control need no Jacobian, and stay with the functor's kernels.
class LargeFunctorModel : public FieldModel {
 public:
  /// `dense` has the same functor, and `kernels` are those that it runs. Collective; throws
  /// InvalidInput.
  LargeFunctorModel(const Communicator& comm, std::unique_ptr<FunctionModel> sparse,
                    std::shared_ptr<const DenseModel> dense,
                    std::shared_ptr<const Propagator> kernels, const Settings& settings);

  const Norm& norm() const override { return *norm_; }
  std::string whatIsNotFinite(double t, double length, const double* state) const override;
  std::vector<Event> ownEvents() const override { return dense_->ownEvents(); }
  SweepWork advance(Method method, const Sweep& sweep) const override;
  void interpolate(const StepSpan& step, double t, std::vector<double>& state) const override;

 private:
  /// The steps of spans one by one, each in the modes of its start.
  SweepWork advanceFrozen(const Scheme& scheme, const Sweep& sweep) const;

  const ErrorModel& pairs() const { return *dense_->errorModel(); }
  bool isExplicitPair(Method method) const {
    return method == Method::NonStiff || method == Method::Short;
  }
  /// Bounds on the moduli and on the real parts of the eigenvalues of df/du.
  std::pair<double, double> rates(double t, const double* state) const;

  std::string nameOf(Method method) const override { return pairs().nameOf(method); }
  bool switchesMethod() const override { return pairs().switchesMethod(); }
  Method firstMethod(double t, const double* state, double span) const override;
  double spectralRadius(double t, const double* state) const override {
    return rates(t, state).first;
  }
  bool hasEmbeddedEstimate(Method method, bool isAlone) const override {
    return isExplicitPair(method) && pairs().hasEmbeddedEstimate(method, isAlone);
  }
  void advanceEmbedded(const Burst& burst) const override { pairs().advanceEmbedded(burst); }
  Index lanes() const override { return pairs().lanes(); }
  double laneGain(Method method) const override {
    return isExplicitPair(method) ? pairs().laneGain(method) : 1;
  }
  std::optional<DenseOutput> denseOutput(Method method, const StepSpan& step,
                                         const std::vector<double>& state) const override {
    return isExplicitPair(method) ? pairs().denseOutput(method, step, state) : std::nullopt;
  }
  double stageTolerance(Method /*method*/, double tolerance, bool /*isKept*/) const override {
    return 100 * tolerance;
  }
  std::vector<double> roundOffBounds(double t, const double* state) const override {
    return kernels_->roundOff(t, state);
  }
  void noteShares(const std::vector<double>& shares) const override {
    static_cast<FunctionModel&>(spatial()).lowerFloors(shares);
  }
  double firstStep(double t, const double* state, double span) const override;
  const Conditions* conditions() const override { return pairs().conditions(); }
  std::vector<double> slopeAt(double t, const double* state,
                              const std::vector<double>& modes) const override {
    return pairs().slopeAt(t, state, modes);
  }
  bool isUnstableAtZero(double t, const double* state, const std::vector<int>& unknowns,
                        const std::vector<double>& negligible) const override;

  std::shared_ptr<const DenseModel> dense_;
  std::shared_ptr<const Propagator> kernels_;
  std::unique_ptr<const Norm> norm_;
};

}  // namespace TimeSchur::Details

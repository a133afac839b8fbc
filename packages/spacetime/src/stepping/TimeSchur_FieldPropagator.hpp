#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "TimeSchur_Discretization.hpp"
#include "TimeSchur_FieldStepper.hpp"
#include "TimeSchur_SpaceTimeComm.hpp"

namespace TimeSchur::Details {

/// The stages of each step of a sweep, from its first step on. A failed step has none.
using SweptStages = std::vector<std::vector<StagePoint>>;

/// A Thyra::ModelEvaluator as the solvers see it.
class FieldPropagator : public FieldModel {
 public:
  FieldPropagator(const SpaceTimeComm& comms, const Communicator& comm,
                  const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model, ModelInfo info,
                  const Settings& settings);

  const ModelInfo& info() const override { return info_; }
  void advance(const Scheme& scheme, const Sweep& sweep) const override;
  void linearize(double t, const double* u, double* f, double* jacobian) const override;
  std::unique_ptr<ElementMaps> makeMaps(Integrator& integrator, const Window& window, int level,
                                        PointValues trajectory) const override;
  bool hasSingularMass(double t, const double* state) const override;
  void residual(const FieldPoint& point, double* result) const override {
    model_->residual(point, result);
  }
  void respond(const FieldPoint& point, double duration, const Scheme& scheme,
               double* change) const override;
  FieldEffort takeEffort() const override { return std::exchange(model_->effort(), {}); }

  /// While this is not null, sweeps leave their stages there.
  void recordInto(SweptStages* stages) const { record_ = stages; }

  SpatialModel& model() const { return *model_; }
  const Krylov& krylovInSpace() const { return inSpace_; }
  /// `isEasy` says that the preconditioner is about exact.
  const Krylov& krylovInTime(bool isEasy) const {
    return isEasy && easyInTime_ ? *easyInTime_ : inTime_;
  }
  const Scheme& scheme() const { return scheme_; }
  const LinearSettings& settings() const { return settings_; }
  /// The most subdomains that step as the columns of one multivector.
  Index widestBatch() const;
  Index mostStored() const { return mostStored_; }
  bool assembles() const { return settings_.type == LinearSettings::Type::Direct; }

 private:
  ModelInfo info_;
  Scheme scheme_;
  LinearSettings settings_;
  Index mostStored_;
  std::unique_ptr<SpatialModel> model_;
  Krylov inSpace_;
  Krylov inTime_;
  std::optional<Krylov> easyInTime_;
  mutable SweptStages* record_ = nullptr;
};

/// Collective. Throws InvalidInput on every rank if the parameters or the model are unfit.
std::shared_ptr<Discretization> discretizeField(
    const SpaceTimeComm& comms, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const Teuchos::ParameterList& parameters);

}  // namespace TimeSchur::Details

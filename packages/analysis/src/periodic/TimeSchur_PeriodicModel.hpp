#pragma once

#include "flow/TimeSchur_ParametricModel.hpp"
#include "periodic/TimeSchur_PeriodicSettings.hpp"

namespace TimeSchur::Details {

/// `state` on the algebraic equations of `model`, if a solve would refuse it off them.
std::vector<double> consistent(const TimeModel& model, double t, std::vector<double> state);

/// A model whose time span, tolerances and steps the search for a periodic solution may change. If
/// it is autonomous, the period is one more parameter, the last.
class PeriodicModel : public ParametricModel {
 public:
  using Values = std::vector<double>;

  /// How the next solves differ from what the user asked for.
  struct Changes {
    int periods = 1;         ///< In the time span.
    double tightening = 1;   ///< The factor of the tolerances.
    double longestStep = 0;  ///< Under error control, unless it is 0.
    bool isImplicit = false;
  };

  /// `space` has the ranks that share a state, and is null if each has it whole.
  PeriodicModel(std::shared_ptr<ParametricModel> inner, const PeriodicSettings& settings,
                const Teuchos::RCP<const Teuchos::Comm<int>>& space);

  const PeriodicSettings& periodic() const { return periodic_; }
  const Teuchos::RCP<const Teuchos::Comm<int>>& ranksInSpace() const { return space_; }

  /// Less the period.
  const std::vector<std::string>& ownParameters() const { return inner_->traits().parameters; }

  /// Comes first in each search, with `p` less the period. Collective; throws InvalidInput.
  void begin(const Values& p);
  /// What the user asked for.
  const Settings& asked() const { return first_->settings; }
  const Communicator& comm() const { return first_->comm; }
  double initialTime() const { return asked().grid.time(0); }
  double askedSpan() const { return asked().finalTime() - initialTime(); }
  /// The relative error of a solve as asked for, and the size below which errors are absolute.
  double askedTolerance() const;
  double absoluteScale() const;
  double tolerance() const { return changes.tightening * askedTolerance(); }
  /// Sets tolerance(), but not below 1e-13.
  void tighten(double tolerance);

  /// If the user gave a step size, takes as many steps as that makes in `period`.
  void keepStepSize(double period);
  /// The solver's parameters for that period, with the changes.
  Teuchos::ParameterList parametersFor(double period) const;

  std::shared_ptr<const Discretization> bind(const Values& p) override;
  void reconfigure(const Teuchos::ParameterList& parameters) override;
  std::unique_ptr<StepLinearization> linearization(int lanes) override;
  std::function<std::vector<Event>(const Values&)> ownEvents() const override {
    const auto events = inner_->ownEvents();
    if (!events) return nullptr;
    return [this, events](const Values& p) { return events(withoutPeriod(p)); };
  }
  bool hasConstraints() const override { return inner_->hasConstraints(); }
  std::string whyNoAdjoint() const override { return inner_->whyNoAdjoint(); }
  Slopes term(Term term, Index k, double t, const double* u, const Values& p,
              bool withDerivatives) override {
    return inner_->term(term, k, t, u, withoutPeriod(p), withDerivatives);
  }

  Values withoutPeriod(const Values& p) const {
    return {p.begin(), p.end() - (periodic_.isAutonomous ? 1 : 0)};
  }

  Changes changes;

 private:
  /// All that parametersFor() depends on.
  using Variant = std::tuple<double, Index, int, double, double, bool>;
  Variant variantFor(double period) const;

  std::shared_ptr<ParametricModel> inner_;
  PeriodicSettings periodic_;
  Teuchos::RCP<const Teuchos::Comm<int>> space_;
  std::shared_ptr<const Discretization> first_;
  Index steps_ = 0;  // in one period of a given grid
  Variant bound_;
};

}  // namespace TimeSchur::Details

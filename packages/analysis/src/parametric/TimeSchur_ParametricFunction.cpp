#include "parametric/TimeSchur_ParametricFunction.hpp"

#include <Teuchos_DefaultMpiComm.hpp>

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Parameters.hpp"
#include "decks/TimeSchur_Override.hpp"
#include "field/TimeSchur_FunctorSetup.hpp"
#include "model/TimeSchur_Schedule.hpp"
#include "spatial/TimeSchur_FunctionModel.hpp"
#include "steps/TimeSchur_DenseLinearization.hpp"
#include "steps/TimeSchur_Limits.hpp"
#include "steps/TimeSchur_StepStart.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

class FunctionFamily : public ParametricModel {
 public:
  FunctionFamily(std::shared_ptr<ParametricFunction> function,
                 const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                 const Teuchos::ParameterList& parameters)
      : function_(std::move(function)), comm_(comm), parameters_(parameters) {
    traits_ = function_->traits();
    traits_.isSmall = traits_.size() < smallestSparse;
  }

  std::shared_ptr<const Discretization> bind(const Values& p) override {
    if (discretization_ && p == p_) return discretization_;
    discretization_ = nullptr;
    kernels_ = function_->kernelsAt(p_ = p);
    massSlopes_ = function_->massSlopes(p);
    if (!traits_.isSmall && !massSlopes_.empty()) {
      throw InvalidInput(
          "The mass matrix of a large model may not depend on a parameter to differentiate by; "
          "divide the equation by it.");
    }
    const std::shared_ptr<Discretization> made = discretizeFunctor(comm_, kernels_, parameters_);
    if (auto& control = made->settings.errorControl; control && traits_.hasIntegral)
      control->integral = traits_.unknowns;
    return discretization_ = made;
  }

  void reconfigure(const Teuchos::ParameterList& parameters) override {
    parameters_ = parameters;
    discretization_ = nullptr;
  }

  std::function<std::vector<Event>(const Values&)> ownEvents() const override {
    if (discretization_->model->ownEvents().empty()) return nullptr;
    return [this](const Values& p) { return resetsOf(function_->conditionsAt(p)); };
  }

  bool hasConstraints() const override {
    const ModelInfo& info = kernels_->info();
    return !info.mass.empty() && (info.size > largestDense || MassMatrix(info).isSingular());
  }

  bool turnImplicit() override {
    const auto* errors = discretization_->model->errorModel();
    if (errors == nullptr || !errors->switchesMethod()) return false;
    applyOverride(parameters_, "Stepper/Stepper Type=Radau IIA", *getValidParameters());
    discretization_ = nullptr;
    return true;
  }

  std::unique_ptr<StepLinearization> linearization(int lanes) override {
    const ModelInfo& info = kernels_->info();
    const std::shared_ptr<StepStart> start = stepStart();
    std::unique_ptr<StepLinearization> step =
        traits_.isSmall
            ? linearizeDensely({function_.get(), info.size, p_, info.mass, massSlopes_}, lanes)
            : linearizeSparsely(start);
    step->stepStart = start;
    return step;
  }

  Slopes term(Term term, Index k, double t, const double* u, const Values& p,
              bool withDerivatives) override {
    const Slopes own = function_->term(term, k, t, u, p, withDerivatives);
    return withLimits(own, u,
                      [&](const double* at) { return function_->term(term, k, t, at, p, true); });
  }

 private:
  std::shared_ptr<StepStart> stepStart() const {
    const ModelInfo& info = kernels_->info();
    if (!discretization_->settings.errorControl) return nullptr;
    const std::shared_ptr<const Conditions> conditions = function_->conditionsAt(p_);
    MassMatrix mass = conditions || traits_.isSmall ? MassMatrix(info) : MassMatrix();
    if (!conditions && !mass.isSingular()) return nullptr;
    return std::make_shared<StepStart>(discretization_->model, conditions, std::move(mass));
  }

  std::unique_ptr<StepLinearization> linearizeSparsely(const std::shared_ptr<StepStart>& start) {
    const ModelInfo& info = kernels_->info();
    const auto own = start ? kernels_->conditions() : nullptr;
    const std::shared_ptr<SparseFunction> function = own ? own->sparse() : kernels_->sparse();
    if (own) start->freeze = [function](double t, const double* u) { function->freeze(t, u); };
    spatial_ = std::make_unique<FunctionModel>(
        SparseEquations{info.size, function, sparseMassOf(info)}, comm_, false, 8, 1);
    if (!krylov_)
      krylov_.emplace(Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF)),
                      Teuchos::ParameterList());
    const auto product = [this, start](const FieldPoint& point) {
      return byParameter(point, start ? start->modes() : nullptr);
    };
    return linearizeField(
        {spatial_.get(), &*krylov_, static_cast<int>(p_.size()), product, nullptr, true});
  }

  /// dF/dp = -df/dp
  FieldEquations::Product byParameter(const FieldPoint& point, const double* modes) const {
    const std::vector<SlopeFunction::Entry>& entries = function_->entries();
    Values f(traits_.size()), values(entries.size());
    function_->evaluateLimits(traits_.size(), 1, &point.t, point.x, p_.data(), modes, f.data(),
                              nullptr, values.data());
    return [&entries, values, size = f.size(), count = p_.size()](const double* x, double* y,
                                                                  bool transposed) {
      std::fill_n(y, transposed ? count : size, 0.0);
      for (std::size_t e = 0; e < entries.size(); ++e) {
        const auto [row, parameter] = entries[e];
        y[transposed ? parameter : row] -= values[e] * x[transposed ? row : parameter];
      }
    };
  }

  std::shared_ptr<ParametricFunction> function_;
  Communicator comm_;
  Teuchos::ParameterList parameters_;
  std::optional<Krylov> krylov_;
  // At the last p.
  Values p_;
  std::shared_ptr<const Propagator> kernels_;
  std::vector<SlopeFunction::MassSlope> massSlopes_;
  std::shared_ptr<const Discretization> discretization_;
  std::unique_ptr<SpatialModel> spatial_;
};

}  // namespace

Slopes withLimits(Slopes own, const double* u,
                  const std::function<Slopes(const double* u)>& slopesAt) {
  const auto joined = [](Slopes slopes) {
    slopes.byState.insert(slopes.byState.end(), slopes.byParameter.begin(),
                          slopes.byParameter.end());
    return slopes.byState;
  };
  const auto size = static_cast<int>(own.byState.size());
  if (allFinite(own.byState.data(), size) &&
      allFinite(own.byParameter.data(), static_cast<int>(own.byParameter.size())))
    return own;
  Values all = joined(own);
  takeLimits({u, u + size}, all, [&](const double* at) { return joined(slopesAt(at)); });
  return {own.value, {all.begin(), all.begin() + size}, {all.begin() + size, all.end()}};
}

std::shared_ptr<ParametricModel> modelOf(std::shared_ptr<ParametricFunction> function,
                                         const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                                         const Teuchos::ParameterList& parameters) {
  return std::make_shared<FunctionFamily>(std::move(function), comm, parameters);
}

}  // namespace TimeSchur::Details

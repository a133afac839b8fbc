#include "parametric/TimeSchur_PlainModel.hpp"

#include "field/TimeSchur_FieldModel.hpp"
#include "parametric/TimeSchur_ParametricFunction.hpp"
#include "steps/TimeSchur_DifferenceLinearization.hpp"
#include "thyra/TimeSchur_ThyraModel.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

class PlainFunction : public ParametricFunction {
 public:
  explicit PlainFunction(std::shared_ptr<const Propagator> kernels)
      : kernels_(std::move(kernels)) {}

  ParametricModel::Traits traits() const override { return {{}, kernels_->info().size}; }
  std::shared_ptr<const Propagator> kernelsAt(const Values& /*p*/) override { return kernels_; }
  std::shared_ptr<const Conditions> conditionsAt(const Values& /*p*/) override {
    return kernels_->conditions();
  }
  const std::vector<Entry>& entries() const override { return entries_; }
  Slopes term(Term /*term*/, Index /*k*/, double /*t*/, const double* /*u*/, const Values& /*p*/,
              bool /*withDerivatives*/) const override {
    return {};
  }

  // Without df/du it is asked for df/dp alone, which is empty.
  void evaluate(int lanes, const double* t, const double* u, const double* /*p*/,
                const double* modes, double* f, double* byState,
                double* /*byParameter*/) const override {
    if (byState == nullptr) return;
    if (modes == nullptr) return kernels_->linearizeAt(lanes, t, u, f, byState);
    const auto conditions = kernels_->conditions();
    const Index n = kernels_->info().size, count = conditions->counts().modes;
    Values state(n), own(count), results(n + n * n);
    for (int lane = 0; lane < lanes; ++lane) {
      copyFromLane(u, lanes, lane, n, state.data());
      copyFromLane(modes, lanes, lane, count, own.data());
      conditions->linearize(t[lane], state.data(), own, results.data(), &results[n]);
      copyToLane(results.data(), n, lane, lanes, f);
      copyToLane(&results[n], n * n, lane, lanes, byState);
    }
  }

 private:
  std::shared_ptr<const Propagator> kernels_;
  std::vector<Entry> entries_;
};

class PlainField : public ParametricModel {
 public:
  PlainField(Discretize discretize, const Teuchos::ParameterList& parameters)
      : discretize_(std::move(discretize)), discretization_(discretize_(parameters)) {
    traits_.unknowns = discretization_->model->traits().size;
  }

  std::shared_ptr<const Discretization> bind(const Values& /*p*/) override {
    return discretization_;
  }
  void reconfigure(const Teuchos::ParameterList& parameters) override {
    discretization_ = discretize_(parameters);
  }

  std::unique_ptr<StepLinearization> linearization(int /*lanes*/) override {
    const FieldModel* field = withJacobian();
    if (field == nullptr) return linearizeByDifferences(*discretization_);
    const auto byParameter = [n = traits_.unknowns](const FieldPoint& /*point*/) {
      return [n](const double* /*x*/, double* y, bool transposed) {
        std::fill_n(y, transposed ? 0 : n, 0.0);
      };
    };
    return linearizeField({&field->spatial(), &field->krylovInSpace(), 0, byParameter, nullptr,
                           field->costs().lanes() > 1});
  }

  std::string whyNoAdjoint() const override {
    const FieldModel* field = withJacobian();
    return field != nullptr && field->spatial().transposes()
               ? ""
               : "the model has no Jacobian that can be transposed";
  }

  Slopes term(Term /*term*/, Index /*k*/, double /*t*/, const double* /*u*/, const Values& /*p*/,
              bool /*withDerivatives*/) override {
    return {};
  }

 private:
  /// Null unless the model's own matrices give the derivative of a step.
  const FieldModel* withJacobian() const {
    const auto* field = dynamic_cast<const FieldModel*>(discretization_->model.get());
    const auto* thyra =
        field != nullptr ? dynamic_cast<const ThyraModel*>(&field->spatial()) : nullptr;
    return thyra == nullptr || (thyra->hasOwnJacobian() && !thyra->imposesValues()) ? field
                                                                                    : nullptr;
  }

  Discretize discretize_;
  std::shared_ptr<const Discretization> discretization_;
};

}  // namespace

std::shared_ptr<ParametricModel> plainModelOf(std::shared_ptr<const Propagator> kernels,
                                              const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                                              const Teuchos::ParameterList& parameters) {
  return modelOf(std::make_shared<PlainFunction>(std::move(kernels)), comm, parameters);
}

std::shared_ptr<ParametricModel> plainModelOf(Discretize discretize,
                                              const Teuchos::ParameterList& parameters) {
  return std::make_shared<PlainField>(std::move(discretize), parameters);
}

}  // namespace TimeSchur::Details

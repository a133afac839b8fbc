#include "parametric/TimeSchur_ParametricEvaluator.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "parametric/TimeSchur_QuadratureControl.hpp"
#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"
#include "thyra/TimeSchur_ThyraModel.hpp"
#include "thyra/TimeSchur_ThyraSetup.hpp"

namespace TimeSchur::Details {
namespace {

using Arguments = Thyra::ModelEvaluatorBase;
using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;
using Values = std::vector<double>;

/// A derivative from `domain` to `range`, in whichever form the model supports.
class Derivative {
 public:
  template <class CreateOperator>
  Derivative(const Arguments::DerivativeSupport& support, Space domain, Space range,
             const CreateOperator& createOperator)
      : domain_(std::move(domain)), range_(std::move(range)) {
    const bool hasColumns = support.supports(Arguments::DERIV_MV_JACOBIAN_FORM);
    const bool hasRows = support.supports(Arguments::DERIV_MV_GRADIENT_FORM);
    // A single row is best had as a vector, and many columns as an operator.
    isTransposed_ =
        hasRows && (range_->dim() == 1 || !support.supports(Arguments::DERIV_LINEAR_OP));
    if (!isTransposed_ && support.supports(Arguments::DERIV_LINEAR_OP) &&
        !(hasColumns && range_->dim() == 1)) {
      output = Arguments::Derivative<double>(createOperator());
      matrix_ = output.getLinearOp();
      return;
    }
    const auto vectors = isTransposed_ ? Thyra::createMembers(domain_, range_)
                                       : Thyra::createMembers(range_, domain_);
    vectors->assign(0.0);
    output = {vectors, isTransposed_ ? Arguments::DERIV_MV_GRADIENT_FORM
                                     : Arguments::DERIV_MV_JACOBIAN_FORM};
    matrix_ = vectors;
  }

  void apply(double factor, const double* x, double* y, bool transposed) const {
    const bool turns = transposed != isTransposed_;
    const auto from = Thyra::createMember(turns ? matrix_->range() : matrix_->domain());
    const auto to = Thyra::createMember(turns ? matrix_->domain() : matrix_->range());
    copyIn(x, *from);
    to->assign(0.0);
    matrix_->apply(turns ? Thyra::TRANS : Thyra::NOTRANS, *from, to.ptr(), factor, 0);
    copyOut(*to, y);
  }

  /// Of a scalar.
  Values gradient() const {
    Values row(localSize(*domain_));
    const double one = 1;
    apply(1, &one, row.data(), true);
    return row;
  }

  Arguments::Derivative<double> output;

 private:
  Space domain_, range_;
  bool isTransposed_;
  Teuchos::RCP<const Thyra::LinearOpBase<double>> matrix_;
};

class EvaluatorFamily final : public ParametricModel {
 public:
  EvaluatorFamily(const SpaceTimeComm& comm,
                  const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                  const EvaluatorChoice& choice, const Teuchos::ParameterList& parameters)
      : comm_(comm), model_(model), choice_(choice) {
    reconfigure(parameters);
    discretization_->comm.refuseTogether([&] { check(); });
    const auto names = model->get_p_names(choice.parameter);
    for (int j = 0; j < parameterSpace()->dim(); ++j) {
      traits_.parameters.push_back(!names.is_null() && j < names->size() ? (*names)[j]
                                                                         : text("p", j + 1));
    }
    traits_.unknowns = spatial_->size();
    traits_.hasIntegral = choice.integrand.has_value();
    traits_.times = choice.times;
  }

  std::shared_ptr<const Discretization> bind(const Values& p) override {
    setParameters(p_ = p);
    return discretization_;
  }

  void reconfigure(const Teuchos::ParameterList& parameters) override {
    const auto withIntegrand = [this](std::unique_ptr<SpatialModel> spatial,
                                      const FieldShape& shape, const Settings& settings) {
      return controlQuadrature(comm_, std::move(spatial), shape, settings, integrand());
    };
    discretization_ = discretizeField(comm_, model_, parameters,
                                      choice_.integrand ? withIntegrand : MakeFieldModel());
    field_ = static_cast<const FieldModel*>(discretization_->model.get());
    spatial_ = dynamic_cast<ThyraModel*>(&field_->spatial());
  }

  std::unique_ptr<StepLinearization> linearization(int /*lanes*/) override {
    if (spatial_->imposesValues() || !spatial_->hasOwnJacobian()) {
      throw InvalidInput(
          "Exact derivatives need a model that gives W_op or W for its f, and writes nothing into "
          "x.");
    }
    return linearizeField({spatial_, &field_->krylovInSpace(), static_cast<int>(p_.size()),
                           [this](const FieldPoint& point) { return byParameter(point); },
                           integrand(), field_->costs().lanes() > 1});
  }

  std::string whyNoAdjoint() const override {
    return spatial_->transposes() ? "" : "the model's W or its solver has no transpose";
  }

  Slopes term(Term term, Index /*k*/, double t, const double* u, const Values& p,
              bool withDerivatives) override {
    const std::optional<int>& index = term == Term::Integrand ? choice_.integrand
                                      : term == Term::Final   ? choice_.final
                                                              : choice_.atTimes;
    if (!index) return {0, Values(traits_.unknowns, 0.0), Values(p.size(), 0.0)};
    setParameters(p);
    Slopes slopes = response(*index, {t, u, nullptr, 1}, withDerivatives);
    setParameters(p_);
    return slopes;
  }

 private:
  Space parameterSpace() const { return model_->get_p_space(choice_.parameter); }

  Integrand integrand() {
    if (!choice_.integrand) return nullptr;
    return [this](const FieldPoint& point, bool withDerivatives) {
      return response(*choice_.integrand, point, withDerivatives);
    };
  }

  void check() const {
    const int l = choice_.parameter;
    const Arguments::OutArgs<double> outputs = model_->createOutArgs();
    if (spatial_ == nullptr || l >= outputs.Np())
      throw InvalidInput(text("The model has no parameter vector p(", l, ") to differentiate by."));
    if (localSize(*parameterSpace()) != parameterSpace()->dim())
      throw InvalidInput(text("Every rank must have all entries of p(", l, ")."));
    if (outputs.supports(Arguments::OUT_ARG_DfDp, l).none())
      throw InvalidInput(text("The model gives no DfDp(", l, "), which a gradient needs."));
    for (const std::optional<int>& j : {choice_.integrand, choice_.final, choice_.atTimes}) {
      if (!j) continue;
      if (*j >= outputs.Ng()) throw InvalidInput(text("The model has no response g(", *j, ")."));
      if (model_->get_g_space(*j)->dim() != 1 || localSize(*model_->get_g_space(*j)) != 1)
        throw InvalidInput(text("The response g(", *j, ") must be one number, on every rank."));
      if (outputs.supports(Arguments::OUT_ARG_DgDx, *j).none())
        throw InvalidInput(text("The model gives no DgDx(", *j, "), which a gradient needs."));
    }
  }

  void setParameters(const Values& p) {
    const auto vector = Thyra::createMember(parameterSpace());
    copyIn(p.data(), *vector);
    spatial_->calls().setParameter(choice_.parameter, vector);
  }

  FieldEquations::Product byParameter(const FieldPoint& point) {
    const int l = choice_.parameter;
    ModelCalls::Results results = spatial_->calls().noResults();
    const Derivative derivative(results.supports(Arguments::OUT_ARG_DfDp, l), parameterSpace(),
                                model_->get_f_space(), [&] { return model_->create_DfDp_op(l); });
    results.set_DfDp(l, derivative.output);
    spatial_->calls().evaluate(point, 0, 0, 1, results);
    return [derivative, sign = spatial_->traits().isExplicit ? -1 : 1](const double* x, double* y,
                                                                       bool transposed) {
      derivative.apply(sign, x, y, transposed);
    };
  }

  /// g is of the state, the time and the parameters, so its x_dot is zero.
  Slopes response(int j, FieldPoint point, bool withDerivatives) {
    const int l = choice_.parameter;
    point.xDot = nullptr;
    ModelCalls::Results results = spatial_->calls().noResults();
    const Space scalars = model_->get_g_space(j);
    results.set_g(j, Thyra::createMember(scalars));
    std::optional<Derivative> byState, byParameter;
    if (withDerivatives) {
      byState.emplace(results.supports(Arguments::OUT_ARG_DgDx, j), model_->get_x_space(), scalars,
                      [&] { return model_->create_DgDx_op(j); });
      results.set_DgDx(j, byState->output);
    }
    if (withDerivatives && !results.supports(Arguments::OUT_ARG_DgDp, j, l).none()) {
      byParameter.emplace(results.supports(Arguments::OUT_ARG_DgDp, j, l), parameterSpace(),
                          scalars, [&] { return model_->create_DgDp_op(j, l); });
      results.set_DgDp(j, l, byParameter->output);
    }
    spatial_->calls().evaluate(point, 0, 0, 1, results);
    const Teuchos::RCP<const Thyra::VectorBase<double>> g = results.get_g(j);
    Slopes slopes{localEntries(*g)[0]};
    if (!withDerivatives) return slopes;
    slopes.byState = byState->gradient();
    slopes.byParameter = byParameter ? byParameter->gradient() : Values(p_.size(), 0.0);
    if (!byParameter) requireNoDependence(j, point);
    return slopes;
  }

  void requireNoDependence(int j, const FieldPoint& point) {
    Values moved = p_;
    for (std::size_t k = 0; k < moved.size(); ++k)
      moved[k] += 1e-3 * (2 + std::sin(k)) * (moved[k] != 0 ? moved[k] : 1);
    setParameters(moved);
    const double there = response(j, point, false).value;
    setParameters(p_);
    const double here = response(j, point, false).value;
    if (!isFinite(here) || std::abs(there - here) <= 1e-13 * std::abs(here)) return;
    throw std::runtime_error(text("g(", j, ") depends on p, but the model gives no DgDp(", j, ", ",
                                  choice_.parameter, ")"));
  }

  SpaceTimeComm comm_;
  std::shared_ptr<const Discretization> discretization_;
  const FieldModel* field_ = nullptr;
  ThyraModel* spatial_ = nullptr;
  Teuchos::RCP<const Thyra::ModelEvaluator<double>> model_;
  EvaluatorChoice choice_;
  Values p_;
};

}  // namespace

std::shared_ptr<ParametricModel> modelOf(
    const SpaceTimeComm& comm, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const EvaluatorChoice& choice, const Teuchos::ParameterList& parameters) {
  return std::make_shared<EvaluatorFamily>(comm, model, choice, parameters);
}

}  // namespace TimeSchur::Details

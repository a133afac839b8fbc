#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_ResponseOnlyModelEvaluatorBase.hpp>

#include "TimeSchur_Response.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"

namespace TimeSchur {
namespace {

using Arguments = Thyra::ModelEvaluatorBase;
using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;

class ResponseModel : public Thyra::ResponseOnlyModelEvaluatorBase<double> {
 public:
  ResponseModel(Response response, std::vector<double> nominal, std::vector<double> initialState)
      : response_(std::move(response)),
        nominal_(std::move(nominal)),
        initialState_(std::move(initialState)),
        parameters_(Thyra::defaultSpmdVectorSpace<double>(static_cast<Index>(nominal_.size()))) {}

  Space get_p_space(int /*l*/) const override { return parameters_; }
  Space get_g_space(int /*j*/) const override { return scalars_; }
  Teuchos::RCP<const Teuchos::Array<std::string>> get_p_names(int /*l*/) const override {
    return Teuchos::rcp(new Teuchos::Array<std::string>(response_.parameterNames()));
  }

  Arguments::InArgs<double> createInArgs() const override {
    Arguments::InArgsSetup<double> inputs;
    inputs.setModelEvalDescription(description());
    inputs.set_Np(1);
    return inputs;
  }

  Arguments::InArgs<double> getNominalValues() const override {
    const auto p = Thyra::createMember(parameters_);
    Details::copyIn(nominal_.data(), *p);
    Arguments::InArgs<double> values = createInArgs();
    values.set_p(0, p);
    return values;
  }

 private:
  Arguments::OutArgs<double> createOutArgsImpl() const override {
    Arguments::OutArgsSetup<double> outputs;
    outputs.setModelEvalDescription(description());
    outputs.set_Np_Ng(1, 1);
    outputs.setSupports(Arguments::OUT_ARG_DgDp, 0, 0,
                        Arguments::DerivativeSupport(Arguments::DERIV_MV_GRADIENT_FORM)
                            .plus(Arguments::DERIV_MV_JACOBIAN_FORM));
    return outputs;
  }

  void evalModelImpl(const Arguments::InArgs<double>& inputs,
                     const Arguments::OutArgs<double>& outputs) const override {
    const std::vector<double> p =
        inputs.get_p(0).is_null() ? nominal_ : Details::localEntries(*inputs.get_p(0));
    const auto derivative = outputs.get_DgDp(0, 0).getMultiVector();
    ResponseResult result = derivative.is_null() ? response_.value(p, initialState_)
                                                 : response_.gradient(p, initialState_);
    if (!result.solve.converged) outputs.setFailed();
    if (!outputs.get_g(0).is_null()) outputs.get_g(0)->assign(result.value);
    result.gradient.resize(p.size(), NAN);
    // One row and one column have their entries in the same order.
    if (!derivative.is_null()) Details::copyIn(result.gradient.data(), *derivative);
  }

  mutable Response response_;
  std::vector<double> nominal_, initialState_;
  Space parameters_;
  Space scalars_ = Thyra::defaultSpmdVectorSpace<double>(1);
};

}  // namespace

Teuchos::RCP<Thyra::ModelEvaluator<double>> makeResponseModel(
    const Response& response, const std::vector<double>& nominal,
    const std::vector<double>& initialState) {
  if (nominal.size() != response.parameterNames().size())
    throw InvalidInput("The nominal p must have one entry for each parameter.");
  return Teuchos::rcp(new ResponseModel(response, nominal, initialState));
}

}  // namespace TimeSchur

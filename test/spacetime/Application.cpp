#include "Application.hpp"

#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultDiagonalLinearOp.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_DefaultProductVectorSpace.hpp>
#include <Thyra_DefaultSerialDenseLinearOpWithSolveFactory.hpp>
#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <array>

#include "thyra/TimeSchur_LocalEntries.hpp"

namespace TimeSchur::Testing {
namespace {

using Arguments = Thyra::ModelEvaluatorBase;
using Details::copyIn;
using Details::localEntries;
using Rate = Application::Rate;
using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;
using Teuchos::RCP;

void slope(double p, double t, double u, double v, double& du, double& dv) {
  du = v - u * u * u / 10;
  dv = -p * u + std::sin(t);
}

class ApplicationModel : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  ApplicationModel(Application habits, const RCP<const Teuchos::Comm<int>>& comm)
      : habits_(std::move(habits)) {
    if (isPlain()) {
      space_ = Thyra::defaultSpmdVectorSpace<double>(2);
      if (habits_.factory.is_null())
        habits_.factory = Thyra::defaultSerialDenseLinearOpWithSolveFactory<double>();
      return;
    }
    nodes_ = Thyra::createVectorSpace<double>(Teuchos::rcp(new const Tpetra::Map<>(3, 0, comm)));
    space_ = Thyra::productVectorSpace<double>(nodes_, 2);
  }

  Space get_x_space() const override { return space_; }
  Space get_f_space() const override { return space_; }
  Space get_p_space(int /*l*/) const override { return Thyra::defaultSpmdVectorSpace<double>(1); }
  Application::Factory get_W_factory() const override { return habits_.factory; }
  RCP<Thyra::LinearOpWithSolveBase<double>> create_W() const override {
    return habits_.factory.is_null() ? Teuchos::null : habits_.factory->createOp();
  }
  RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    if (isPlain()) return Thyra::createMembers(space_, 2);
    const auto diagonal = [&] {
      return Teuchos::rcp(new Thyra::DefaultDiagonalLinearOp<double>(nodes_));
    };
    return Thyra::nonconstBlock2x2<double>(diagonal(), diagonal(), diagonal(), diagonal());
  }
  RCP<Thyra::PreconditionerBase<double>> create_W_prec() const override {
    return Thyra::nonconstUnspecifiedPrec<double>(create_W_op());
  }

  Arguments::InArgs<double> createInArgs() const override {
    Arguments::InArgsSetup<double> inputs;
    inputs.setModelEvalDescription("Application");
    inputs.set_Np(1);
    for (const auto input : {Arguments::IN_ARG_x, Arguments::IN_ARG_t, Arguments::IN_ARG_x_dot,
                             Arguments::IN_ARG_alpha, Arguments::IN_ARG_beta})
      inputs.setSupports(input);
    inputs.setSupports(Arguments::IN_ARG_x_dot_dot, habits_.takesAcceleration);
    return inputs;
  }

  Arguments::InArgs<double> getNominalValues() const override {
    Arguments::InArgs<double> values = createInArgs();
    State start(Details::localSize(*space_), 0.0);
    std::fill_n(start.begin(), start.size() / 2, 1.0);
    const auto x = Thyra::createMember(space_), p = Thyra::createMember(get_p_space(0));
    copyIn(start.data(), *x);
    values.set_x(x);
    p->assign(*habits_.p);
    if (!std::isnan(*habits_.p)) values.set_p(0, p);
    return values;
  }

 private:
  bool isPlain() const { return habits_.vectors == Application::Vectors::Plain; }

  Arguments::OutArgs<double> createOutArgsImpl() const override {
    Arguments::OutArgsSetup<double> outputs;
    outputs.setModelEvalDescription("Application");
    outputs.set_Np_Ng(1, 0);
    outputs.setSupports(Arguments::OUT_ARG_f);
    outputs.setSupports(Arguments::OUT_ARG_W_op, habits_.rate != Rate::OnlyNull);
    outputs.setSupports(Arguments::OUT_ARG_W, habits_.listsUnfilledW);
    outputs.setSupports(Arguments::OUT_ARG_W_prec, habits_.preconditioners != nullptr);
    return outputs;
  }

  /// `blocks` holds the entries of each node's 2 x 2 matrix, by rows.
  void fill(const std::array<State, 4>& blocks, Thyra::LinearOpBase<double>& matrix) const {
    if (isPlain()) {
      const State entries{blocks[0][0], blocks[1][0], blocks[2][0], blocks[3][0]};
      return copyIn(entries.data(), dynamic_cast<Thyra::MultiVectorBase<double>&>(matrix));
    }
    for (int k = 0; k < 4; ++k) {
      const auto block =
          dynamic_cast<Thyra::BlockedLinearOpBase<double>&>(matrix).getNonconstBlock(k / 2, k % 2);
      copyIn(blocks[k].data(),
             *dynamic_cast<Thyra::DiagonalLinearOpBase<double>&>(*block).getNonconstDiag());
    }
  }

  void evalModelImpl(const Arguments::InArgs<double>& inputs,
                     const Arguments::OutArgs<double>& outputs) const override {
    const State x = localEntries(*inputs.get_x());
    const double p = localEntries(*inputs.get_p(0).assert_not_null())[0];
    const std::size_t n = x.size() / 2;
    const bool hasRate = !inputs.get_x_dot().is_null();
    if (hasRate && habits_.rate == Rate::OnlyNull) throw std::logic_error("x_dot must be null");
    if (!outputs.get_f().is_null()) {
      State f(2 * n);
      for (std::size_t i = 0; i < n; ++i) slope(p, inputs.get_t(), x[i], x[n + i], f[i], f[n + i]);
      if (hasRate && habits_.rate == Rate::Implicit) {
        const State rate = localEntries(*inputs.get_x_dot());
        for (std::size_t i = 0; i < 2 * n; ++i) f[i] = rate[i] - f[i];
      }
      copyIn(f.data(), *outputs.get_f());
    }
    if (habits_.rate == Rate::OnlyNull) return;
    const double alpha = habits_.wrongFactor * inputs.get_alpha();
    const double beta = habits_.wrongFactor * inputs.get_beta();
    std::array<State, 4> w, inverse;
    for (std::size_t i = 0; i < n; ++i) {
      const double entries[] = {alpha + 0.3 * beta * x[i] * x[i], -beta, beta * p, alpha};
      const double determinant = entries[0] * entries[3] - entries[1] * entries[2];
      for (int k = 0; k < 4; ++k) {
        w[k].push_back(entries[k]);
        inverse[k].push_back((k % 3 == 0 ? entries[3 - k] : -entries[k]) / determinant);
      }
    }
    if (!outputs.get_W_op().is_null()) fill(w, *outputs.get_W_op());
    if (habits_.preconditioners && !outputs.get_W_prec().is_null()) {
      fill(inverse, *outputs.get_W_prec()->getNonconstUnspecifiedPrecOp());
      ++*habits_.preconditioners;
    }
  }

  Application habits_;
  Space nodes_, space_;
};

}  // namespace

RCP<Thyra::ModelEvaluator<double>> Application::on(const SpaceTimeComm& comm) const {
  return Teuchos::rcp(new ApplicationModel(*this, comm.space()));
}

Model Application::dense() const {
  return fromFunctions(
      {2, [p = *p](double t, const double* x, double* f) { slope(p, t, x[0], x[1], f[0], f[1]); },
       [p = *p](double /*t*/, const double* x, double* jacobian) {
         std::copy_n(State{-0.3 * x[0] * x[0], 1, -p, 0}.begin(), 4, jacobian);
       }});
}

}  // namespace TimeSchur::Testing

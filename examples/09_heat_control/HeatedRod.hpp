#pragma once

#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_DetachedMultiVectorView.hpp>
#include <Thyra_DetachedVectorView.hpp>
#include <Thyra_ModelEvaluatorDefaultBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>

/// An application's model, which knows nothing of TimeSchur. On (0, 1), with u = 0 at the ends:
///   u' = u_xx / 10 + c(t) sin(pi x).
/// The control c is linear between its values p at even times from 0 to 1. The response g is half
/// the mean square of u - t^2 sin(pi x), which vanishes for c = 2 t + (pi t)^2 / 10.
class HeatedRod : public Thyra::ModelEvaluatorDefaultBase<double> {
 protected:
  using Arguments = Thyra::ModelEvaluatorBase;
  using Extraction = Thyra::TpetraOperatorVectorExtraction<double>;
  using Matrix = Tpetra::CrsMatrix<double>;
  using Ordinal = Tpetra::Map<>::global_ordinal_type;
  using Space = Teuchos::RCP<const Thyra::VectorSpaceBase<double>>;

 public:
  HeatedRod(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, int nodes, int controls)
      : nodes_(nodes),
        map_(new Tpetra::Map<>(nodes, 0, comm)),
        states_(Thyra::createVectorSpace<double>(map_)),
        controls_(Thyra::defaultSpmdVectorSpace<double>(controls)),
        diffusion_(map_, 3),
        shape_(map_) {
    for (int i = 0; i < rows(); ++i) {
      const Ordinal row = map_->getGlobalElement(i);
      shape_.replaceLocalValue(i, std::sin(M_PI * static_cast<double>(row + 1) / (nodes + 1)));
      for (Ordinal column = std::max<Ordinal>(row - 1, 0); column <= row + 1 && column < nodes;
           ++column) {
        diffusion_.insertGlobalValues(row, Teuchos::tuple(column),
                                      Teuchos::tuple((column == row ? 2 : -1) * coupling()));
      }
    }
    diffusion_.fillComplete();
  }

  int rows() const { return static_cast<int>(shape_.getLocalLength()); }

  Space get_x_space() const override { return states_; }
  Space get_f_space() const override { return states_; }
  Space get_p_space(int /*l*/) const override { return controls_; }
  Space get_g_space(int /*j*/) const override { return scalars_; }
  Teuchos::RCP<const Teuchos::Array<std::string>> get_p_names(int /*l*/) const override {
    return {};
  }
  Teuchos::ArrayView<const std::string> get_g_names(int /*j*/) const override { return {}; }
  Arguments::InArgs<double> getLowerBounds() const override { return createInArgs(); }
  Arguments::InArgs<double> getUpperBounds() const override { return createInArgs(); }
  Teuchos::RCP<Thyra::PreconditionerBase<double>> create_W_prec() const override { return {}; }
  Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> get_W_factory() const override {
    return {};
  }
  void reportFinalPoint(const Arguments::InArgs<double>& /*point*/, bool /*wasSolved*/) override {}

  Teuchos::RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    const Teuchos::RCP<Tpetra::Operator<double>> matrix =
        Teuchos::rcp(new Matrix(diffusion_, Teuchos::Copy));
    return Thyra::createLinearOp(matrix, states_, states_);
  }

  Arguments::InArgs<double> createInArgs() const override {
    Arguments::InArgsSetup<double> inputs;
    inputs.setModelEvalDescription(description());
    inputs.set_Np(1);
    for (const auto input : {Arguments::IN_ARG_x, Arguments::IN_ARG_x_dot, Arguments::IN_ARG_t,
                             Arguments::IN_ARG_alpha, Arguments::IN_ARG_beta}) {
      inputs.setSupports(input);
    }
    return inputs;
  }

  Arguments::InArgs<double> getNominalValues() const override {
    const auto x = Thyra::createMember(states_), p = Thyra::createMember(controls_);
    x->assign(0.0);
    p->assign(0.0);
    Arguments::InArgs<double> values = createInArgs();
    values.set_x(x);
    values.set_p(0, p);
    return values;
  }

 protected:
  Arguments::OutArgs<double> createOutArgsImpl() const override {
    Arguments::OutArgsSetup<double> outputs;
    outputs.setModelEvalDescription(description());
    outputs.set_Np_Ng(1, 1);
    outputs.setSupports(Arguments::OUT_ARG_f);
    outputs.setSupports(Arguments::OUT_ARG_W_op);
    outputs.setSupports(Arguments::OUT_ARG_DfDp, 0, Arguments::DERIV_MV_JACOBIAN_FORM);
    outputs.setSupports(Arguments::OUT_ARG_DgDx, 0, Arguments::DERIV_MV_GRADIENT_FORM);
    return outputs;
  }

 private:
  double coupling() const { return (nodes_ + 1.0) * (nodes_ + 1.0) / 10; }

  /// dc/dp(j)
  double hat(Thyra::Ordinal j, double t) const {
    const auto spans = static_cast<double>(controls_->dim() - 1);
    return std::max(0.0, 1 - std::abs(t * spans - static_cast<double>(j)));
  }

  void evalModelImpl(const Arguments::InArgs<double>& inputs,
                     const Arguments::OutArgs<double>& outputs) const override {
    const auto x = Extraction::getConstTpetraVector(inputs.get_x());
    const double t = inputs.get_t();
    if (!outputs.get_f().is_null()) {
      const Thyra::ConstDetachedVectorView<double> p(inputs.get_p(0));
      double control = 0;
      for (Thyra::Ordinal j = 0; j < p.subDim(); ++j) control += p[j] * hat(j, t);
      const auto f = Extraction::getTpetraVector(outputs.get_f());
      f->update(1, *Extraction::getConstTpetraVector(inputs.get_x_dot()), -control, shape_, 0);
      diffusion_.apply(*x, *f, Teuchos::NO_TRANS, 1, 1);
    }
    if (!outputs.get_W_op().is_null()) {
      fill(inputs.get_alpha(), inputs.get_beta(),
           dynamic_cast<Matrix&>(*Extraction::getTpetraOperator(outputs.get_W_op())));
    }
    if (const auto dfdp = outputs.get_DfDp(0).getMultiVector(); !dfdp.is_null()) {
      const auto columns = Extraction::getTpetraMultiVector(dfdp);
      for (Thyra::Ordinal j = 0; j < controls_->dim(); ++j)
        columns->getVectorNonConst(j)->update(-hat(j, t), shape_, 0);
    }
    if (outputs.get_g(0).is_null()) return;
    Tpetra::Vector<double> miss(*x, Teuchos::Copy);
    miss.update(-t * t, shape_, 1);
    outputs.get_g(0)->assign(miss.dot(miss) / (2 * nodes_));
    if (const auto dgdx = outputs.get_DgDx(0).getMultiVector(); !dgdx.is_null())
      Extraction::getTpetraMultiVector(dgdx)->update(1.0 / nodes_, miss, 0);
  }

  /// W = alpha df/dx_dot + beta df/dx
  void fill(double alpha, double beta, Matrix& w) const {
    const double side = -beta * coupling();
    w.resumeFill();
    for (int i = 0; i < rows(); ++i) {
      const Ordinal row = map_->getGlobalElement(i);
      // Columns outside the matrix are ignored.
      w.replaceGlobalValues(row, Teuchos::tuple(row - 1, row, row + 1),
                            Teuchos::tuple(side, alpha - 2 * side, side));
    }
    w.fillComplete();
  }

  int nodes_;
  Teuchos::RCP<const Tpetra::Map<>> map_;
  Space states_, controls_;
  Space scalars_ = Thyra::defaultSpmdVectorSpace<double>(1);
  Matrix diffusion_;
  Tpetra::Vector<double> shape_;
};

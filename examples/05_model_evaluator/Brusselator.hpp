#pragma once

#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>

/// An application's model, which knows nothing of TimeSchur. On (0, 1), with u = 1 and v = 3 at the
/// ends:
///   u' = 1 + u^2 v - 4 u + u_xx / 50,   v' = 3 u - u^2 v + v_xx / 50.
class Brusselator : public Thyra::StateFuncModelEvaluatorBase<double> {
  using Arguments = Thyra::ModelEvaluatorBase;
  using Extraction = Thyra::TpetraOperatorVectorExtraction<double>;
  using Matrix = Tpetra::CrsMatrix<double>;
  using Ordinal = Tpetra::Map<>::global_ordinal_type;

 public:
  /// u and v alternate, and both of a node are on one rank.
  Brusselator(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, int nodes)
      : rows_(2 * (nodes / comm->getSize() + (comm->getRank() < nodes % comm->getSize() ? 1 : 0))),
        size_(2 * nodes),
        coupling_((nodes + 1.0) * (nodes + 1.0) / 50),
        map_(new Tpetra::Map<>(size_, rows_, 0, comm)),
        space_(Thyra::createVectorSpace<double>(map_)),
        diffusion_(map_, 4) {
    for (int i = 0; i < rows_; ++i) {
      const Ordinal row = map_->getGlobalElement(i);
      for (const auto& [column, value] :
           {std::pair{row - 2, -1}, {row, 2}, {row ^ 1, 0}, {row + 2, -1}}) {
        if (column < 0 || column >= size_) continue;
        diffusion_.insertGlobalValues(row, Teuchos::tuple(column),
                                      Teuchos::tuple(coupling_ * value));
      }
    }
    diffusion_.fillComplete();
  }

  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }

  Teuchos::RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    const Teuchos::RCP<Tpetra::Operator<double>> matrix =
        Teuchos::rcp(new Matrix(diffusion_, Teuchos::Copy));
    return Thyra::createLinearOp(matrix, space_, space_);
  }

  Arguments::InArgs<double> createInArgs() const override {
    Arguments::InArgsSetup<double> inputs;
    inputs.setModelEvalDescription(description());
    for (const auto input : {Arguments::IN_ARG_x, Arguments::IN_ARG_x_dot, Arguments::IN_ARG_t,
                             Arguments::IN_ARG_alpha, Arguments::IN_ARG_beta}) {
      inputs.setSupports(input);
    }
    return inputs;
  }

  Arguments::InArgs<double> getNominalValues() const override {
    const auto x = Teuchos::rcp(new Tpetra::Vector<double>(map_));
    for (int i = 0; i < rows_; ++i) {
      const double place = static_cast<double>(map_->getGlobalElement(i) + 2) / (size_ + 2);
      x->replaceLocalValue(i, i % 2 == 0 ? 1 + std::sin(2 * M_PI * place) : 3);
    }
    Arguments::InArgs<double> values = createInArgs();
    values.set_x(Thyra::createVector(x, space_));
    return values;
  }

 private:
  Arguments::OutArgs<double> createOutArgsImpl() const override {
    Arguments::OutArgsSetup<double> outputs;
    outputs.setModelEvalDescription(description());
    outputs.setSupports(Arguments::OUT_ARG_f);
    outputs.setSupports(Arguments::OUT_ARG_W_op);
    return outputs;
  }

  void evalModelImpl(const Arguments::InArgs<double>& inputs,
                     const Arguments::OutArgs<double>& outputs) const override {
    const auto x = Extraction::getConstTpetraVector(inputs.get_x());
    if (!outputs.get_f().is_null()) {
      const auto f = Extraction::getTpetraVector(outputs.get_f());
      f->assign(*Extraction::getConstTpetraVector(inputs.get_x_dot()));
      diffusion_.apply(*x, *f, Teuchos::NO_TRANS, 1, 1);
      subtractSources(x->getData().get(), f->getDataNonConst().get());
    }
    if (!outputs.get_W_op().is_null()) {
      fill(x->getData().get(), inputs.get_alpha(), inputs.get_beta(),
           dynamic_cast<Matrix&>(*Extraction::getTpetraOperator(outputs.get_W_op())));
    }
  }

  void subtractSources(const double* x, double* f) const {
    for (int i = 0; i < rows_; i += 2) {
      const double u = x[i], v = x[i + 1];
      const Ordinal row = map_->getGlobalElement(i);
      const double boundary = row == 0 || row == size_ - 2 ? coupling_ : 0;
      f[i] -= 1 + u * u * v - 4 * u + boundary;
      f[i + 1] -= 3 * u - u * u * v + 3 * boundary;
    }
  }

  /// W = alpha df/dx_dot + beta df/dx
  void fill(const double* x, double alpha, double beta, Matrix& w) const {
    w.resumeFill();
    for (int i = 0; i < rows_; ++i) {
      const double u = x[i & ~1], v = x[i | 1];
      const double own = i % 2 == 0 ? 2 * u * v - 4 : -u * u;
      const double other = i % 2 == 0 ? u * u : 3 - 2 * u * v;
      const Ordinal row = map_->getGlobalElement(i);
      // Columns outside the matrix are ignored.
      w.replaceGlobalValues(row, Teuchos::tuple(row - 2, row, row ^ 1, row + 2),
                            Teuchos::tuple(-beta * coupling_, alpha + beta * (2 * coupling_ - own),
                                           -beta * other, -beta * coupling_));
    }
    w.fillComplete();
  }

  int rows_;
  int size_;
  double coupling_;
  Teuchos::RCP<const Tpetra::Map<>> map_;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space_;
  Matrix diffusion_;
};

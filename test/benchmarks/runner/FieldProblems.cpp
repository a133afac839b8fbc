#include "FieldProblems.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>

#include "TimeSchur_LinearModel.hpp"

namespace TimeSchur::Benchmarks {
namespace {

using Arguments = Thyra::ModelEvaluatorBase;
using Extraction = Thyra::TpetraOperatorVectorExtraction<double>;
using Global = Tpetra::Map<>::global_ordinal_type;
using Matrix = Tpetra::CrsMatrix<double>;

struct Mesh {
  Mesh(Global size, int dimensionCount)
      : nodes(size),
        dimensions(dimensionCount),
        side(std::lround(std::pow(size, 1.0 / dimensionCount))) {}

  /// Adds -diffusion Laplace(u) + wind (u_x + u_y + ...) to the rows from `firstRow` on.
  void addTransport(double diffusion, double wind, Global firstRow, Matrix& matrix) const {
    const auto cells = static_cast<double>(side + 1);
    const double d = diffusion * cells * cells, w = wind * cells / 2;
    for (Global i = 0; i < nodes; ++i) {
      const auto add = [&](Global column, double value) {
        matrix.insertGlobalValues(firstRow + i, 1, &value, &column);
      };
      add(i, 2 * dimensions * d);
      for (Global stride = 1; stride < nodes; stride *= side) {
        if (i / stride % side > 0) add(i - stride, -d - w);
        if (i / stride % side + 1 < side) add(i + stride, -d + w);
      }
    }
  }

  bool isInCorner(Global i) const {
    for (Global stride = 1; stride < nodes; stride *= side) {
      if (2 * (i / stride % side) >= side) return false;
    }
    return true;
  }

  Global nodes;
  int dimensions;
  Global side;
};

/// u' + K u + g(u) = 0, with Allen and Cahn's or Burgers's g.
class BlackBox : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  BlackBox(const Teuchos::RCP<const Matrix>& stiffness, bool isBurgers)
      : stiffness_(stiffness),
        space_(Thyra::createVectorSpace<double>(stiffness->getDomainMap())),
        size_(static_cast<int>(stiffness->getGlobalNumRows())),
        flux_(isBurgers ? (size_ + 1) / 4.0 : 0) {}

  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }

  Teuchos::RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    const auto matrix = Teuchos::rcp(new Matrix(stiffness_->getCrsGraph()));
    matrix->fillComplete();
    return Thyra::createLinearOp(Teuchos::rcp_implicit_cast<Tpetra::Operator<double>>(matrix),
                                 space_, space_);
  }

  Arguments::InArgs<double> createInArgs() const override {
    Arguments::InArgsSetup<double> inputs;
    inputs.setModelEvalDescription("BlackBox");
    for (const auto input : {Arguments::IN_ARG_x, Arguments::IN_ARG_x_dot, Arguments::IN_ARG_t,
                             Arguments::IN_ARG_alpha, Arguments::IN_ARG_beta})
      inputs.setSupports(input);
    return inputs;
  }

 private:
  Arguments::OutArgs<double> createOutArgsImpl() const override {
    Arguments::OutArgsSetup<double> outputs;
    outputs.setModelEvalDescription("BlackBox");
    outputs.setSupports(Arguments::OUT_ARG_f);
    outputs.setSupports(Arguments::OUT_ARG_W_op);
    return outputs;
  }

  void evalModelImpl(const Arguments::InArgs<double>& inputs,
                     const Arguments::OutArgs<double>& outputs) const override {
    const auto x = Extraction::getConstTpetraVector(inputs.get_x());
    if (!outputs.get_f().is_null()) {
      const auto f = Extraction::getTpetraVector(outputs.get_f());
      stiffness_->apply(*x, *f);
      addRest(x->getData().get(),
              Extraction::getConstTpetraVector(inputs.get_x_dot())->getData().get(),
              f->getDataNonConst().get());
    }
    if (!outputs.get_W_op().is_null()) {
      fill(x->getData().get(), inputs.get_alpha(), inputs.get_beta(),
           dynamic_cast<Matrix&>(*Extraction::getTpetraOperator(outputs.get_W_op())));
    }
  }

  void addRest(const double* u, const double* rate, double* f) const {
    for (int i = 0; i < size_; ++i) {
      const double left = i > 0 ? u[i - 1] : 0, right = i + 1 < size_ ? u[i + 1] : 0;
      f[i] += rate[i] +
              (flux_ != 0 ? flux_ * (right * right - left * left) : u[i] * u[i] * u[i] - u[i]);
    }
  }

  void fill(const double* u, double alpha, double beta, Matrix& w) const {
    const auto from = stiffness_->getLocalMatrixHost(), to = w.getLocalMatrixHost();
    for (int i = 0; i < size_; ++i) {
      for (auto k = from.graph.row_map(i); k < from.graph.row_map(i + 1); ++k) {
        const int j = from.graph.entries(k);
        const double slope = flux_ != 0 ? 2 * flux_ * (j - i) * u[j]
                             : i == j   ? 3 * u[i] * u[i] - 1
                                        : 0;
        to.values(k) = (i == j ? alpha : 0) + beta * (from.values(k) + slope);
      }
    }
  }

  Teuchos::RCP<const Matrix> stiffness_;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space_;
  int size_;
  double flux_;
};

}  // namespace

Teuchos::RCP<const Thyra::ModelEvaluator<double>> fieldProblemOf(const Case& task) {
  const auto size = static_cast<Global>(task.initialState.size());
  const auto map = Teuchos::rcp(
      new Tpetra::Map<>(size, 0, Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF))));
  const auto stiffness = Teuchos::rcp(new Matrix(map, 8));
  const std::string kind = task.problem.substr(0, task.problem.find(' '));
  if (kind == task.problem) {
    const bool isBurgers = kind == "Burgers";
    Mesh(size, isBurgers ? 1 : 2).addTransport(isBurgers ? 0.01 : 0.002, 0, 0, *stiffness);
    stiffness->fillComplete();
    return Teuchos::rcp(new BlackBox(stiffness, isBurgers));
  }

  const Global first = kind == "wave" ? size / 2 : 0;
  const Mesh mesh(size - first, task.problem.back() - '0');
  const double diffusion = kind == "advection" ? 0.02 : kind == "slow" ? 1e-3 : 1;
  mesh.addTransport(diffusion, kind == "advection" ? 1 : 0, first, *stiffness);
  for (Global i = 0; i < first; ++i) {
    stiffness->insertGlobalValues(i, Teuchos::tuple(first + i), Teuchos::tuple(-1.0));
    stiffness->insertGlobalValues(first + i, Teuchos::tuple(first + i), Teuchos::tuple(0.1));
  }
  stiffness->fillComplete();
  const auto load = Teuchos::rcp(new Tpetra::Vector<double>(map));
  for (Global i = 0; i < mesh.nodes; ++i)
    load->replaceGlobalValue(first + i, mesh.isInCorner(i) ? 1 : 0);
  return makeLinearModel({stiffness, Teuchos::null, load, [isSlow = kind == "slow"](double t) {
                            return 1 + (isSlow ? std::cos(2 * M_PI * t) : std::sin(9 * t));
                          }});
}

}  // namespace TimeSchur::Benchmarks

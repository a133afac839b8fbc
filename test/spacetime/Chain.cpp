#include "Chain.hpp"

#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "thyra/TimeSchur_SpatialSolvers.hpp"

namespace TimeSchur::Testing {
namespace {

using Arguments = Thyra::ModelEvaluatorBase;
using Extraction = Thyra::TpetraOperatorVectorExtraction<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Ordinal = Tpetra::Map<>::global_ordinal_type;
using Teuchos::RCP;

constexpr Ordinal gap = 10;
constexpr double band[] = {-3, 5, -1};

RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> tightGmres() {
  return Details::stratimikosFactory(
      Deck()
          .with("Linear Solver Type", "Belos")
          .with("Preconditioner Type", "None")
          .with("Linear Solver Types/Belos/Solver Types/Pseudo Block GMRES/Convergence Tolerance",
                1e-12)
          .list);
}

class ChainModel : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  ChainModel(const Chain& chain, const RCP<const Teuchos::Comm<int>>& comm) : chain_(chain) {
    for (int i = 0; i < Chain::size; ++i) {
      const int owner =
          chain.leavesRankEmpty ? comm->getSize() - 1 : i * comm->getSize() / Chain::size;
      if (owner == comm->getRank()) rows_.push_back(gap * i);
    }
    map_ = Teuchos::rcp(new Tpetra::Map<>(Chain::size, rows_(), 0, comm));
    space_ = Thyra::createVectorSpace<double>(map_);
    coupling_ = Teuchos::rcp(new Matrix(map_, 3));
    for (const Ordinal row : rows_) {
      for (int k = row == 0 ? 1 : 0; k < (row == gap * (Chain::size - 1) ? 2 : 3); ++k) {
        coupling_->insertGlobalValues(row, Teuchos::tuple(row + gap * (k - 1)),
                                      Teuchos::tuple(chain.coupling * band[k]));
      }
    }
    coupling_->fillComplete();
  }

  RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }
  RCP<Thyra::LinearOpWithSolveBase<double>> create_W() const override {
    return factory_->createOp();
  }
  RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    return Thyra::createLinearOp(
        RCP<Tpetra::Operator<double>>(new Matrix(*coupling_, Teuchos::Copy)), space_, space_);
  }

  Arguments::InArgs<double> createInArgs() const override {
    Arguments::InArgsSetup<double> inputs;
    inputs.setModelEvalDescription("Chain");
    for (const auto input : {Arguments::IN_ARG_x, Arguments::IN_ARG_t}) inputs.setSupports(input);
    for (const auto input :
         {Arguments::IN_ARG_x_dot, Arguments::IN_ARG_alpha, Arguments::IN_ARG_beta})
      inputs.setSupports(input, !chain_.isExplicit);
    return inputs;
  }

  Arguments::InArgs<double> getNominalValues() const override {
    const auto x = Teuchos::rcp(new Tpetra::Vector<double>(map_));
    for (const Ordinal row : rows_) x->replaceGlobalValue(row, chainStart()[row / gap]);
    Arguments::InArgs<double> values = createInArgs();
    values.set_x(Thyra::createVector(x, space_));
    return values;
  }

 private:
  Arguments::OutArgs<double> createOutArgsImpl() const override {
    Arguments::OutArgsSetup<double> outputs;
    outputs.setModelEvalDescription("Chain");
    outputs.setSupports(Arguments::OUT_ARG_f);
    outputs.setSupports(chain_.givesOnlyW ? Arguments::OUT_ARG_W : Arguments::OUT_ARG_W_op);
    return outputs;
  }

  void evalModelImpl(const Arguments::InArgs<double>& inputs,
                     const Arguments::OutArgs<double>& outputs) const override {
    const auto state = Extraction::getConstTpetraVector(inputs.get_x());
    const bool imposes = chain_.imposed && !rows_.empty() && rows_[0] == 0;
    if (imposes) {
      Teuchos::rcp_const_cast<Tpetra::Vector<double>>(state)->replaceLocalValue(
          0, chain_.imposed(inputs.get_t()));
    }
    const double sign = chain_.isExplicit ? -1 : 1;
    const auto rate = chain_.isExplicit
                          ? Teuchos::ArrayRCP<const double>(rows_.size(), 0.0)
                          : Extraction::getConstTpetraVector(inputs.get_x_dot())->getData();
    const auto massOf = [&](int i, double x) {
      return chain_.isAlgebraicAtTheEnd && rows_[i] == gap * (Chain::size - 1)
                 ? 0
                 : 1 + chain_.massSlope * x * x;
    };

    if (!outputs.get_f().is_null()) {
      const auto residual = Extraction::getTpetraVector(outputs.get_f());
      coupling_->apply(*state, *residual);
      const auto x = state->getData();
      const auto f = residual->getDataNonConst();
      for (int i = 0; i < rows_.size(); ++i) {
        if (rows_[i] == 0) f[i] += chain_.penalty * (x[i] - 1);
        f[i] = sign * (f[i] + massOf(i, x[i]) * rate[i] + chain_.reaction * std::pow(x[i], 3) -
                       std::sin(inputs.get_t() + static_cast<double>(rows_[i]) / gap));
      }
      if (imposes) f[0] = 0;
    }
    if (chain_.givesOnlyW ? !outputs.get_W().is_null() : !outputs.get_W_op().is_null()) {
      const auto wrapped = chain_.givesOnlyW ? create_W_op() : outputs.get_W_op();
      auto& w = dynamic_cast<Matrix&>(*Extraction::getTpetraOperator(wrapped));
      const double alpha = chain_.isExplicit ? 0 : inputs.get_alpha();
      const double beta = chain_.isExplicit ? -1 : inputs.get_beta();
      const auto x = state->getData();
      w.resumeFill();
      for (int i = 0; i < rows_.size(); ++i) {
        const Ordinal row = rows_[i];
        const double slope = chain_.coupling * band[1] + 3 * chain_.reaction * x[i] * x[i] +
                             2 * chain_.massSlope * x[i] * rate[i] +
                             (row == 0 ? chain_.penalty : 0) +
                             (row == 3 * gap ? chain_.jacobianError : 0);
        w.replaceGlobalValues(
            row, Teuchos::tuple(row - gap, row, row + gap),
            Teuchos::tuple(beta * chain_.coupling * band[0], alpha * massOf(i, x[i]) + beta * slope,
                           beta * chain_.coupling * band[2]));
      }
      if (imposes)
        w.replaceGlobalValues(0, Teuchos::tuple<Ordinal>(0, gap), Teuchos::tuple(1.0, 0.0));
      w.fillComplete();
      if (chain_.givesOnlyW) Thyra::initializeOp<double>(*factory_, wrapped, outputs.get_W().ptr());
    }
    if (inputs.get_t() > chain_.throwsAfter &&
        map_->getComm()->getRank() + 1 == map_->getComm()->getSize())
      throw std::runtime_error("no data");
  }

  Chain chain_;
  Teuchos::Array<Ordinal> rows_;
  RCP<const Tpetra::Map<>> map_;
  RCP<const Thyra::VectorSpaceBase<double>> space_;
  RCP<Matrix> coupling_;
  RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> factory_ = tightGmres();
};

}  // namespace

RCP<const Thyra::ModelEvaluator<double>> Chain::on(const SpaceTimeComm& comm) const {
  return Teuchos::rcp(new ChainModel(*this, comm.space()));
}

Model Chain::dense() const {
  const auto slope = [chain = *this](double t, const double* x, double* f) {
    for (int i = 0; i < size; ++i) {
      const double coupled = chain.coupling * ((i > 0 ? band[0] * x[i - 1] : 0) + band[1] * x[i] +
                                               (i + 1 < size ? band[2] * x[i + 1] : 0)) +
                             (i == 0 ? chain.penalty * (x[i] - 1) : 0);
      f[i] = (std::sin(t + i) - coupled - chain.reaction * std::pow(x[i], 3)) /
             (1 + chain.massSlope * x[i] * x[i]);
    }
    if (chain.imposed) f[0] = chain.imposed(t) - x[0];
  };
  const auto differences = [slope](double t, const double* x, double* jacobian) {
    for (int j = 0; j < size; ++j) {
      for (const double step : {1e-5, -1e-5}) {
        State moved(x, x + size), f(size);
        moved[j] += step;
        slope(t, moved.data(), f.data());
        for (int i = 0; i < size; ++i) jacobian[i * size + j] += 0.5 * f[i] / step;
      }
    }
  };
  State mass(size * size, 0.0);
  for (int i = 0; i < size - (isAlgebraicAtTheEnd ? 1 : 0); ++i) mass[i * size + i] = 1;
  if (imposed) mass[0] = 0;
  return fromFunctions({size, slope, differences, mass});
}

// The last entry satisfies the last equation as a constraint, with reaction = 1.
State chainStart() { return {0.3, -0.2, 0.8, 1.0, 0.1, (2.625 - std::sin(6.0)) / 3, 0.5}; }

std::vector<SpaceTimeComm> splits() {
  std::vector<SpaceTimeComm> all{{world(), 1}};
  if (world()->getSize() % 2 == 0) all.emplace_back(world(), 2);
  return all;
}

Result solve(const SpaceTimeComm& comm, const Chain& chain, const Deck& deck) {
  const auto model = chain.on(comm);
  SpaceTimeSolver solver(comm, model, deck.list);
  solver.keepTrajectory();
  Result result = solver.solve(*model->getNominalValues().get_x());
  const State own = result.trajectory->state(result.trajectory->lastPoint());
  EXPECT_EQ(result.finalState, own);
  result.trajectory = std::make_shared<Trajectory>(result.trajectory->joinedInSpace());
  result.finalState = result.trajectory->state(result.trajectory->lastPoint());
  return result;
}

}  // namespace TimeSchur::Testing

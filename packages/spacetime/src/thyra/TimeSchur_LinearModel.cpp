#include "TimeSchur_LinearModel.hpp"

#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "thyra/TimeSchur_LinearSource.hpp"
#include "thyra/TimeSchur_WholeMatrix.hpp"

#include "thyra/TimeSchur_SpatialSolvers.hpp"

namespace TimeSchur {
namespace {

using Arguments = Thyra::ModelEvaluatorBase;
using Extraction = Thyra::TpetraOperatorVectorExtraction<double>;

using Wrapper = Thyra::TpetraLinearOp<double, Tpetra::Map<>::local_ordinal_type,
                                      Tpetra::Map<>::global_ordinal_type, Tpetra::Map<>::node_type>;

/// f += sign B s(t), in interleaved lanes.
class LoadAdder {
 public:
  explicit LoadAdder(Details::Loads loads)
      : loads_(std::move(loads)), factors_(loads_.transposed.rows()) {}

  void add(double sign, int lanes, const double* t, double* f) {
    if (factors_.empty()) return;
    interleaved_.resize(factors_.size() * lanes);
    for (int lane = 0; lane < lanes; ++lane) {
      loads_.factors(t[lane], factors_.data());
      Details::copyToLane(factors_.data(), loads_.transposed.rows(), lane, lanes,
                          interleaved_.data());
    }
    addTransposedProduct(sign, loads_.transposed, interleaved_.data(), f, lanes);
  }

 private:
  Details::Loads loads_;
  std::vector<double> factors_;
  Details::FieldArray interleaved_;
};

/// f = B s(t) - K u
class LinearFunction : public Details::SparseFunction {
 public:
  LinearFunction(Details::SparseMatrix stiffness, LoadAdder loads)
      : jacobian_(std::move(stiffness)), loads_(std::move(loads)) {
    for (double& value : jacobian_.values) value = -value;
  }

  void evaluate(int lanes, const double* t, const double* u, double* f) override {
    multiply(1, jacobian_, u, 0, f, lanes);
    loads_.add(1, lanes, t, f);
  }
  Details::SparseMatrix jacobian(double /*t*/, const double* /*u*/) override { return jacobian_; }
  bool isConstantLinear() const override { return true; }

 private:
  Details::SparseMatrix jacobian_;
  LoadAdder loads_;
};

class LinearModel : public Thyra::StateFuncModelEvaluatorBase<double>,
                    public Details::LinearSource {
 public:
  LinearModel(LinearEquations equations, Details::Loads loads)
      : equations_(std::move(equations)),
        loads_(std::move(loads)),
        space_(Thyra::createVectorSpace<double>(equations_.stiffness->getDomainMap())),
        mass_(equations_.mass) {
    if (mass_.is_null()) mass_ = Details::identityLike(*equations_.stiffness);
  }

  Details::SparseEquations onOneRank(const Details::Communicator& comm) const override {
    Details::SparseEquations whole{
        static_cast<int>(space_->dim()),
        std::make_shared<LinearFunction>(wholeCopyOf(*equations_.stiffness, comm), loads_),
        std::nullopt, true};
    if (!equations_.mass.is_null()) whole.mass = wholeCopyOf(*mass_, comm);
    return whole;
  }

  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }
  Teuchos::RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    // The stiffness only stands in until evalModel sets the real matrix.
    const auto wrapper = Teuchos::rcp(new Wrapper);
    wrapper->constInitialize(space_, space_, equations_.stiffness);
    return wrapper;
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
    const auto& stiffness = equations_.stiffness;
    if (!outputs.get_f().is_null()) {
      const auto f = Extraction::getTpetraVector(outputs.get_f());
      stiffness->apply(*Extraction::getConstTpetraVector(inputs.get_x()), *f);
      if (!inputs.get_x_dot().is_null())
        mass_->apply(*Extraction::getConstTpetraVector(inputs.get_x_dot()), *f, Teuchos::NO_TRANS,
                     1, 1);
      const double t = inputs.get_t();
      loads_.add(-1, 1, &t, f->getDataNonConst().get());
    }
    if (!outputs.get_W_op().is_null()) {
      const auto map = stiffness->getDomainMap();
      Teuchos::rcp_dynamic_cast<Wrapper>(outputs.get_W_op(), true)
          ->initialize(space_, space_,
                       stiffness->add(inputs.get_alpha(), *mass_, inputs.get_beta(), map, map,
                                      Teuchos::null));
    }
  }

  LinearEquations equations_;
  mutable LoadAdder loads_;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space_;
  Teuchos::RCP<const Tpetra::CrsMatrix<double>> mass_;
};

Details::Loads loadsOf(const LinearEquations& equations) {
  if (equations.load.is_null()) return {};
  const auto values = equations.load->getData();
  const auto size = static_cast<int>(values.size());
  std::vector<Details::Triplet> entries;
  for (int i = 0; i < size; ++i) {
    if (values[i] != 0) entries.push_back({0, i, values[i]});
  }
  return {Details::SparseMatrix::fromTriplets(1, entries),
          [factor = equations.loadFactor](double t, double* s) { *s = factor ? factor(t) : 1; }};
}

}  // namespace

Teuchos::RCP<const Thyra::ModelEvaluator<double>> makeLinearModel(LinearEquations equations) {
  Details::Loads loads = loadsOf(equations);
  return Details::makeLinearModel(std::move(equations), std::move(loads));
}

Teuchos::RCP<const Thyra::ModelEvaluator<double>> Details::makeLinearModel(
    LinearEquations equations, Loads loads) {
  if (equations.stiffness.is_null()) throw InvalidInput("The stiffness matrix is null.");
  for (const auto& matrix : {equations.stiffness, equations.mass}) {
    if (matrix.is_null()) continue;
    if (!matrix->isFillComplete())
      throw InvalidInput("The stiffness and mass matrices must be fill-complete.");
    const auto& map = *equations.stiffness->getDomainMap();
    if (!matrix->getRangeMap()->isSameAs(map) || !matrix->getDomainMap()->isSameAs(map) ||
        !matrix->getRowMap()->isSameAs(map)) {
      throw InvalidInput(
          "The stiffness and mass matrices must have one Map for their rows, range and domain.");
    }
  }
  if (!equations.load.is_null() &&
      !equations.load->getMap()->isSameAs(*equations.stiffness->getDomainMap())) {
    throw InvalidInput("The load must be on the Map of the stiffness matrix.");
  }
  return Teuchos::rcp(new LinearModel(std::move(equations), std::move(loads)));
}

}  // namespace TimeSchur

#include "TimeSchur_LinearModel.hpp"

#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "spatial/TimeSchur_ConstantLinear.hpp"
#include "spatial/TimeSchur_SpatialSolvers.hpp"

namespace TimeSchur {
namespace {

using Arguments = Thyra::ModelEvaluatorBase;
using Extraction = Thyra::TpetraOperatorVectorExtraction<double>;

using Wrapper = Thyra::TpetraLinearOp<double, Tpetra::Map<>::local_ordinal_type,
                                      Tpetra::Map<>::global_ordinal_type, Tpetra::Map<>::node_type>;

class LinearModel : public Thyra::StateFuncModelEvaluatorBase<double>,
                    public Details::ConstantLinear {
 public:
  explicit LinearModel(LinearEquations equations)
      : equations_(std::move(equations)),
        space_(Thyra::createVectorSpace<double>(equations_.stiffness->getDomainMap())) {
    if (equations_.mass.is_null()) equations_.mass = Details::identityLike(*equations_.stiffness);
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
    const auto& [stiffness, mass, load, loadFactor] = equations_;
    if (!outputs.get_f().is_null()) {
      const auto f = Extraction::getTpetraVector(outputs.get_f());
      stiffness->apply(*Extraction::getConstTpetraVector(inputs.get_x()), *f);
      if (!inputs.get_x_dot().is_null())
        mass->apply(*Extraction::getConstTpetraVector(inputs.get_x_dot()), *f, Teuchos::NO_TRANS, 1,
                    1);
      if (!load.is_null()) f->update(loadFactor ? -loadFactor(inputs.get_t()) : -1, *load, 1);
    }
    if (!outputs.get_W_op().is_null()) {
      const auto map = stiffness->getDomainMap();
      Teuchos::rcp_dynamic_cast<Wrapper>(outputs.get_W_op(), true)
          ->initialize(space_, space_,
                       stiffness->add(inputs.get_alpha(), *mass, inputs.get_beta(), map, map,
                                      Teuchos::null));
    }
  }

  LinearEquations equations_;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space_;
};

}  // namespace

Teuchos::RCP<const Thyra::ModelEvaluator<double>> makeLinearModel(LinearEquations equations) {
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
  return Teuchos::rcp(new LinearModel(std::move(equations)));
}

}  // namespace TimeSchur

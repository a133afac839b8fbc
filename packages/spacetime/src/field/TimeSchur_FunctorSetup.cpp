#include "field/TimeSchur_FunctorSetup.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Solver.hpp"
#include "dense/TimeSchur_DenseSetup.hpp"
#include "dense/TimeSchur_Reversed.hpp"
#include "field/TimeSchur_LargeFunctorModel.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

/// Whether the settings ask for something that only the dense solvers have.
bool needsDenseSolvers(const Settings& settings) {
  const NonlinearSettings& nonlinear = settings.nonlinear;
  return settings.linear.type == LinearSettings::Type::Direct || nonlinear.schurLevel > 1 ||
         nonlinear.linearization != Linearization::Newton ||
         (nonlinear.strategy == Strategy::NewtonSchur && settings.hierarchy.levels == 1);
}

/// The dense kernels are faster with explicit steps, and only they check the initial state of a
/// DAE.
bool prefersDenseSolvers(const ModelInfo& model, const Settings& settings) {
  if (model.size > largestDense) return false;
  return MassMatrix(model).isSingular() || (settings.stepper.scheme.isExplicit() &&
                                            settings.linear.type != LinearSettings::Type::Belos);
}

}  // namespace

std::optional<SparseMatrix> sparseMassOf(const ModelInfo& model) {
  if (model.mass.empty()) return std::nullopt;
  std::vector<Triplet> entries;
  for (int i = 0; i < model.size; ++i) {
    for (int j = 0; j < model.size; ++j) {
      const double value = model.mass[Index{i} * model.size + j];
      if (!isFinite(value))
        throw InvalidInput(text("Row ", i + 1, " of the mass matrix is not finite."));
      if (value != 0) entries.push_back({i, j, value});
    }
  }
  return SparseMatrix::fromTriplets(model.size, entries);
}

std::shared_ptr<Discretization> discretizeFunctor(const Communicator& comm,
                                                  std::shared_ptr<const Propagator> kernels,
                                                  const Teuchos::ParameterList& parameters) {
  const ModelInfo& info = kernels->info();
  if (info.size < smallestSparse) return discretize(comm, std::move(kernels), parameters);
  const Settings given = readSettings(parameters, comm);
  SparseEquations equations{info.size, nullptr, std::nullopt};
  comm.refuseTogether([&] {
    if (needsDenseSolvers(given) && !info.hasDenseJacobian) {
      throw InvalidInput(
          text("\"Direct\", a \"Linearization\" other than Newton, a \"Schur Level\" above 1 and "
               "\"Newton-Schur\" on one level need dense matrices, so at most ",
               largestDense, " variables. Remove the key."));
    }
    if (needsDenseSolvers(given) || prefersDenseSolvers(info, given)) return;
    const auto conditions = given.errorControl ? kernels->conditions() : nullptr;
    equations.function = conditions ? conditions->sparse() : kernels->sparse();
    equations.mass = sparseMassOf(info);
  });
  if (!equations.function) return discretize(comm, std::move(kernels), parameters);

  const Settings settings = readFieldSettings(parameters, comm);
  if (settings.direction < 0) kernels = std::make_shared<Reversed>(kernels);
  std::shared_ptr<const TimeModel> model;
  comm.refuseTogether([&] {
    const auto dense = std::make_shared<DenseModel>(
        kernels, settings, info.size <= largestDense ? MassMatrix(info) : MassMatrix(), comm,
        false);
    model = std::make_shared<LargeFunctorModel>(
        comm,
        std::make_unique<FunctionModel>(
            std::move(equations), comm, settings.linear.isConstantLinear,
            mostStoredFor(settings, FieldShape::onOneRank(info.size)), settings.direction),
        dense, kernels, settings);
  });
  return std::make_shared<Discretization>(Discretization{comm, model, settings});
}

}  // namespace TimeSchur::Details

TimeSchur::Solver::Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, ModelKernels kernels,
                          const Teuchos::ParameterList& parameters)
    : Solver(discretizeFunctor(Details::Communicator(comm), std::move(kernels.propagator_),
                               parameters)) {}

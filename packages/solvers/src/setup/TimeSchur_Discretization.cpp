#include "TimeSchur_Discretization.hpp"

#include <algorithm>
#include <utility>

#include "TimeSchur_FieldModel.hpp"
#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Message.hpp"
#include "TimeSchur_NoxSetup.hpp"
#include "TimeSchur_SmallLU.hpp"

namespace TimeSchur::Details {
namespace {

/// Of a linear model's M - h J at time t.
double pivotNoise(const Propagator& model, double t, double h) {
  const int m = model.info().size;
  const std::vector<double>& mass = model.info().mass;
  const std::vector<double> zero(m, 0.0);
  std::vector<double> f(m);
  std::vector<double> jacobian(static_cast<std::size_t>(m) * m);
  model.linearize(t, zero.data(), f.data(), jacobian.data());

  Arena counter(nullptr);
  const SmallLU<double, dynamic> reserving(counter, m);
  const ArrayOf<char> memory = allocate<char>("stepMatrix", static_cast<Index>(counter.used()));
  Arena arena(memory.data());
  SmallLU<double, dynamic> matrix(arena, m);
  for (int k = 0; k < m; ++k) {
    for (int l = 0; l < m; ++l) {
      const double identity = k == l ? 1 : 0;
      matrix(k, l) = (mass.empty() ? identity : mass[k * m + l]) - h * jacobian[k * m + l];
    }
  }
  matrix.factor();
  return matrix.pivotNoise();
}

/// A fast exchange between components drowns the slow modes in the round-off of a step's matrix,
/// and every step repeats that error.
bool losesDigits(const Propagator& model, const Settings& settings) {
  const double start = settings.grid.time(0);
  const double span = settings.finalTime() - start;
  const double h = settings.errorControl ? std::min(settings.longestStep, span)
                                         : span / static_cast<double>(settings.grid.steps());
  bool loses = false;
  // If the model throws here it will again in a step, where that is reported.
  messageOf([&] {
    for (const double fraction : {0.0, 0.37, 1.0})
      loses = loses || !(pivotNoise(model, start + fraction * span, h) * span / h <= 1e-7);
  });
  return loses;
}

}  // namespace

std::shared_ptr<Discretization> discretize(const Communicator& comm,
                                           std::shared_ptr<const Propagator> propagator,
                                           const Teuchos::ParameterList& parameters) {
  Settings settings = readSettings(parameters, propagator->info(), comm);
  checkNoxList(settings.nonlinear.nox, comm);
  if (propagator->info().isLinear && !settings.stepper.scheme.isExplicit())
    settings.iteratesIfLinear = comm.max(losesDigits(*propagator, settings) ? 1 : 0) > 0;
  return std::make_shared<Discretization>(
      Discretization{comm, std::move(propagator), std::move(settings)});
}

void checkInitialState(const std::vector<double>& state, const Discretization& discretization) {
  const Propagator& model = *discretization.propagator;
  const Settings& settings = discretization.settings;
  const Communicator& comm = discretization.comm;
  const int size = model.info().size;
  std::string error;
  const auto bad = std::find_if(state.begin(), state.end(), [](double x) { return !isFinite(x); });
  if (state.size() != static_cast<std::size_t>(size)) {
    error = text("The \"Initial State\" has ", state.size(), " values, but the model has ", size,
                 " unknowns.");
  } else if (bad != state.end()) {
    error = text("Value ", bad - state.begin() + 1, " of the \"Initial State\" is ", *bad,
                 "; it must be finite.");
  } else {
    // If the model throws here it will again in the first step, where that is reported.
    messageOf([&] { error = settings.mass.inconsistency(model, settings.grid.time(0), state); });
  }
  error = comm.firstMessage(error);
  const auto* field = dynamic_cast<const FieldModel*>(&model);
  if (error.empty() && field != nullptr && !settings.stepper.scheme.solvesConstraints()) {
    messageOf([&] {
      if (field->hasSingularMass(settings.grid.time(0), state.data()))
        error = unfitForConstraints(settings.stepper);
    });
    error = comm.firstMessage(error);
  }
  if (!error.empty()) throw InvalidInput(error);
}

}  // namespace TimeSchur::Details

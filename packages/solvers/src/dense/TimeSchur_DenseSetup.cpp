#include "dense/TimeSchur_DenseSetup.hpp"

#include <algorithm>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "dense/TimeSchur_DenseModel.hpp"
#include "dense/TimeSchur_Reversed.hpp"
#include "nonlinear/TimeSchur_NoxSetup.hpp"
#include "simd/TimeSchur_SmallLU.hpp"
#include "support/TimeSchur_Message.hpp"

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

/// Whether cancellation in M - h J, as from a fast exchange between components, costs the slow
/// modes their digits. Every step would repeat that error.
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

void refuseWhatNeedsAField(const Settings& settings) {
  const char* key =
      settings.hierarchy.ranksInSpace.value_or(1) > 1       ? "\"Hierarchy/Ranks in Space\" above 1"
      : settings.linear.type == LinearSettings::Type::Belos ? "\"Linear Solver/Type\" \"Belos\""
                                                            : nullptr;
  if (key == nullptr) return;
  throw InvalidInput(
      text(key,
           " is for sparse problems: Matrix Market, a Thyra::ModelEvaluator, and with Belos "
           "also many equations. "
           "Remove it: this model is solved directly."));
}

}  // namespace

std::shared_ptr<Discretization> discretize(const Communicator& comm,
                                           std::shared_ptr<const Propagator> kernels,
                                           const Teuchos::ParameterList& parameters) {
  Settings settings = readSettings(parameters, comm);
  if (settings.direction < 0) kernels = std::make_shared<Reversed>(kernels);
  const ModelInfo& info = kernels->info();
  MassMatrix mass;
  comm.refuseTogether([&] {
    if (info.size < 1)
      throw InvalidInput(
          text("The model has size ", info.size, "; it needs at least one unknown."));
    mass = MassMatrix(info);
    if (mass.isSingular() && !settings.stepper.scheme.solvesConstraints())
      throw InvalidInput(unfitForConstraints(settings.stepper));
    refuseWhatNeedsAField(settings);
    if (!info.hasPicard) refusePicard(settings);
  });
  checkNoxList(settings.nonlinear.nox, comm);
  const bool solvesAtOnce = info.isLinear && (settings.stepper.scheme.isExplicit() ||
                                              !comm.any(losesDigits(*kernels, settings)));
  const auto model = std::make_shared<DenseModel>(std::move(kernels), settings, std::move(mass),
                                                  comm, solvesAtOnce);
  return std::make_shared<Discretization>(Discretization{comm, model, std::move(settings)});
}

}  // namespace TimeSchur::Details

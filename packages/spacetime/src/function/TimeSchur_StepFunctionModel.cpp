#include "function/TimeSchur_StepFunctionModel.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "function/TimeSchur_StepFunctionMaps.hpp"
#include "function/TimeSchur_StepPrediction.hpp"
#include "planning/TimeSchur_Planner.hpp"

namespace TimeSchur::Details {
namespace {

/// Assembly takes a sweep for each unknown, with nothing shared, and GMRES about ten in all.
constexpr Index mostAssembledUnknowns = 10;

/// Flexible GMRES also allows for differences, which are not quite linear. Their noise can make it
/// stagnate, so in place of a restart Newton goes on from the true residual.
SolverInTime chooseSolverInTime(const SpaceTimeComm& comms, const Settings& settings,
                                const Costs& costs, Index unknowns) {
  LinearSettings linear = settings.linear;
  const bool assembles =
      (linear.type == LinearSettings::Type::Direct || unknowns <= mostAssembledUnknowns) &&
      assemblesSchurComplement(settings, costs, unknowns, comms.time()->getSize());
  if (linear.belos.numParams() == 0) linear.belos = flexibleGmres().set("Maximum Iterations", 40);
  return {*comms.all(), linear, linear.isConstantLinear, assembles};
}

}  // namespace

StepFunctionModel::StepFunctionModel(const SpaceTimeComm& comms, const Communicator& comm,
                                     ArraySteps functions, const FieldShape& shape,
                                     const Settings& settings)
    : hierarchy_(settings.hierarchy),
      traits_{shape.size, 1, "Step Function", settings.linear.isConstantLinear},
      reduces_(traits_.isLinear && settings.grid.isUniform()),
      costs_({shape.largestPart, 1, 1, 1, reduces_ ? 4.5 : 12.0}),
      user_(std::move(functions), comm, shape.size, traits_.isLinear),
      inTime_(chooseSolverInTime(comms, settings, costs_, shape.unknowns)) {}

SweepWork StepFunctionModel::attempt(Method method, const Sweep& sweep, std::string& thrown) const {
  const Index size = traits_.size;
  std::copy_n(sweep.starts, sweep.segments * size, sweep.ends);
  SweepWork work(sweep.subdomains());
  for (Index s = 0; s < sweep.segments; ++s) {
    double* state = sweep.ends + s * size;
    Stop stop{sweep.begin(s), StepFailure::None};
    for (Index step = sweep.begin(s); step < sweep.end(s); ++step) {
      const UserSteps::Outcome outcome =
          user_.take(method, sweep.grid.time(step), sweep.grid.time(step + 1), state,
                     work[sweep.subdomainOf(s)]);
      if (thrown.empty()) thrown = outcome.thrown;
      if (outcome.succeeded) {
        ++stop.step;
      } else {
        stop.cause = StepFailure::NotFinite;
      }
      if (sweep.trajectory != nullptr)
        std::copy_n(state, size, sweep.trajectory + (step - sweep.firstStep) * size);
    }
    if (sweep.stops != nullptr) sweep.stops[s] = stop;
  }
  return work;
}

SweepWork StepFunctionModel::advance(Method method, const Sweep& sweep) const {
  std::string thrown;
  SweepWork work = attempt(method, sweep, thrown);
  if (!thrown.empty()) throw std::runtime_error(thrown);
  return work;
}

void StepFunctionModel::interpolate(const StepSpan& step, double t,
                                    std::vector<double>& state) const {
  Work uncounted;
  user_.take(Method::Stepper, step.from, t, state.data(), uncounted);
}

std::unique_ptr<ElementMaps> StepFunctionModel::maps(Integrator& integrator, const Window& window,
                                                     int level, PointValues trajectory) const {
  return std::make_unique<StepFunctionMaps>(*this, integrator, window, level,
                                            std::move(trajectory));
}

void StepFunctionModel::predict(Integrator& integrator, const TimeGrid& grid, double endTime,
                                Index budget, Path& path) const {
  const Index first = grid.pointAtOrBefore(path.times().back());
  const Hierarchy hierarchy = chooseHierarchy(hierarchy_, grid.pointAtOrBefore(endTime) - first,
                                              costs_, integrator.comm().size(), 2);
  const Work work = predictByCoarseSteps(user_, grid, first, hierarchy, budget, path);
  integrator.ledger()->addReplicated({work});
  integrator.addCost(static_cast<double>(work.steps) * costs_.step());
}

}  // namespace TimeSchur::Details

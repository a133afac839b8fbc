#include "periodic/TimeSchur_PeriodicModel.hpp"

#include <Teuchos_DefaultMpiComm.hpp>

#include "TimeSchur_InvalidInput.hpp"
#include "dense/TimeSchur_DenseModel.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

constexpr double leastTolerance = 1e-13;

}  // namespace

std::vector<double> consistent(const TimeModel& model, double t, std::vector<double> state) {
  if (dynamic_cast<const DenseModel*>(&model) == nullptr) return state;
  const std::size_t unknowns = state.size();
  state.resize(model.traits().size, 0.0);
  // If the model throws here it will again in the first step, where that is reported.
  messageOf([&] { model.makeConsistent(t, state); });
  state.resize(unknowns);
  return state;
}

PeriodicModel::PeriodicModel(std::shared_ptr<ParametricModel> inner,
                             const PeriodicSettings& settings,
                             const Teuchos::RCP<const Teuchos::Comm<int>>& space)
    : inner_(std::move(inner)), periodic_(settings), space_(space) {
  if (space.is_null()) space_ = Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
  traits_ = inner_->traits();
  if (settings.isAutonomous) traits_.parameters.emplace_back("period");
}

void PeriodicModel::begin(const Values& p) {
  changes = {};
  const bool isFirst = !first_;
  if (isFirst) first_ = inner_->bind(p);
  steps_ = asked().grid.steps();
  if (isFirst) bound_ = variantFor(askedSpan());
  if (asked().direction < 0 || askedSpan() == 0)
    throw InvalidInput(R"(A periodic solution needs a "Final Time" after the "Initial Time".)");
}

// An absolute tolerance alone is taken to be in units of 1.
double PeriodicModel::askedTolerance() const {
  const auto& control = asked().errorControl;
  if (!control) return std::max(asked().nonlinear.relativeTolerance, leastTolerance);
  if (control->relative >= leastTolerance || control->lowersAbsolute)
    return std::max(control->relative, leastTolerance);
  return std::clamp(control->absolute, leastTolerance, 1e-3);
}

double PeriodicModel::absoluteScale() const {
  const auto& control = asked().errorControl;
  const double absolute = !control                  ? asked().nonlinear.absoluteTolerance
                          : control->lowersAbsolute ? 0
                                                    : control->absolute;
  return absolute / askedTolerance();
}

void PeriodicModel::tighten(double tolerance) {
  changes.tightening = std::max(tolerance, leastTolerance) / askedTolerance();
}

void PeriodicModel::keepStepSize(double period) {
  const Teuchos::ParameterList& time = asked().asUsed->sublist("Time Step Control");
  const auto size = optionalNumber<double>(time, "Initial Time Step");
  if (size && !optionalNumber<long long>(time, "Number of Time Steps"))
    steps_ = static_cast<Index>(std::ceil(period / *size));
}

PeriodicModel::Variant PeriodicModel::variantFor(double period) const {
  return {
      period, steps_, changes.periods, changes.tightening, changes.longestStep, changes.isImplicit};
}

Teuchos::ParameterList PeriodicModel::parametersFor(double period) const {
  Teuchos::ParameterList list = *asked().asUsed;
  Teuchos::ParameterList& time = list.sublist("Time Step Control");
  const auto set = [](Teuchos::ParameterList& section, const char* key, const auto& value) {
    section.setEntry(key, Teuchos::ParameterEntry(value));
  };
  if (periodic_.isAutonomous) {
    const double start = initialTime(), end = start + changes.periods * period;
    auto points = time.get<Teuchos::Array<double>>("Time Points");
    if (changes.periods > 1) points.clear();
    for (double& t : points) t = start + (t - start) * (period / askedSpan());
    if (!points.empty()) points.back() = end;
    set(time, "Initial Time", start);
    set(time, "Final Time", end);
    set(time, "Time Points", points);
    if (points.empty() && !asked().errorControl)
      set(time, "Number of Time Steps", static_cast<long long>(changes.periods * steps_));
  }
  if (changes.tightening < 1 && asked().errorControl) {
    set(time, "Maximum Relative Error", changes.tightening * asked().errorControl->relative);
    set(time, "Maximum Absolute Error", tolerance() * absoluteScale());
  } else if (changes.tightening < 1) {
    set(list.sublist("Nonlinear Solver"), "Relative Tolerance", tolerance());
    set(list.sublist("Nonlinear Solver"), "Absolute Tolerance", tolerance() * absoluteScale());
  }
  if (changes.longestStep > 0) set(time, "Maximum Time Step", changes.longestStep);
  if (changes.isImplicit) set(list.sublist("Stepper"), "Stepper Type", std::string("Radau IIA"));
  return list;
}

std::shared_ptr<const Discretization> PeriodicModel::bind(const Values& p) {
  const double period = periodic_.isAutonomous ? p.back() : askedSpan();
  if (variantFor(period) != bound_) {
    bound_ = {};
    inner_->reconfigure(parametersFor(period));
    bound_ = variantFor(period);
  }
  return inner_->bind(withoutPeriod(p));
}

void PeriodicModel::reconfigure(const Teuchos::ParameterList& parameters) {
  inner_->reconfigure(parameters);
  first_ = nullptr;
}

std::unique_ptr<StepLinearization> PeriodicModel::linearization(int lanes) {
  std::unique_ptr<StepLinearization> step = inner_->linearization(lanes);
  if (periodic_.isAutonomous) step->addSpanAsParameter(std::get<0>(bound_));
  return step;
}

}  // namespace TimeSchur::Details

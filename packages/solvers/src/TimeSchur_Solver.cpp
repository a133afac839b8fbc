#include "TimeSchur_Solver.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <utility>

#include "marching/TimeSchur_March.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur {

struct Solver::Implementation {
  std::shared_ptr<const Details::Discretization> discretization;
  Details::Hooks hooks;
};

// The constructor from a functor is in spacetime, which has the solvers for large ones.
Solver::Solver(std::shared_ptr<const Details::Discretization> discretization)
    : implementation_(
          std::make_unique<Implementation>(Implementation{std::move(discretization), {}})) {
  setEvents({});
}

Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

void Solver::keepTrajectory(bool keep) { implementation_->hooks.keepsTrajectory = keep; }

void Solver::setObserver(Observer observer) {
  implementation_->hooks.observer = std::move(observer);
}

void Solver::setMonitor(Monitor monitor) { implementation_->hooks.monitor = std::move(monitor); }

void Solver::setSwitchTimes(const std::vector<double>& times) {
  const Details::Discretization& own = *implementation_->discretization;
  own.comm.refuseTogether(
      [&] { implementation_->hooks.schedule.setSwitchTimes(times, own.settings); });
}

void Solver::setEvents(const std::vector<Event>& events) {
  const Details::Discretization& own = *implementation_->discretization;
  std::vector<Event> all = own.model->ownEvents();
  all.insert(all.begin(), events.begin(), events.end());
  Details::requireEventsAllowed(all, *own.model);
  own.comm.refuseTogether([&] { implementation_->hooks.schedule.setEvents(all, own.settings); });
}

void Solver::setInitialGuess(const Trajectory& guess) {
  const Details::Discretization& own = *implementation_->discretization;
  const int ranks = guess.data_->discretization->comm.size();
  const bool fits = guess.stateSize() == own.model->traits().size && ranks == own.comm.size() &&
                    !guess.data_->parts;
  if (!own.comm.all(fits)) {
    throw InvalidInput(Details::text("The guess has ", guess.stateSize(), " unknowns on ", ranks,
                                     " ranks, but the solver has ", own.model->traits().size,
                                     " on ", own.comm.size(), "."));
  }
  implementation_->hooks.guess = guess.data_;
}

void Solver::clearInitialGuess() { implementation_->hooks.guess = nullptr; }

Result Solver::solve(const std::vector<double>& initialState) {
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewTimer("TimeSchur::Solver::solve"));
  const double begin = MPI_Wtime();
  const std::vector<double> start =
      checkInitialState(initialState, *implementation_->discretization);
  return Details::March(implementation_->discretization, implementation_->hooks, start).run(begin);
}

double Solver::getInitialTime() const {
  const Details::Settings& settings = implementation_->discretization->settings;
  return settings.signedTime(settings.grid.time(0));
}

double Solver::getFinalTime() const {
  const Details::Settings& settings = implementation_->discretization->settings;
  return settings.signedTime(settings.finalTime());
}

const Teuchos::ParameterList& Solver::getParameterList() const {
  return *implementation_->discretization->settings.asUsed;
}

std::string Solver::description() const {
  const Details::Discretization& self = *implementation_->discretization;
  return Details::text("TimeSchur::Solver{size: ", self.model->traits().size,
                       ", stepper: ", self.model->traits().stepper,
                       ", strategy: ", nameOf(self.settings.nonlinear.strategy),
                       ", ranks: ", self.comm.size(), "}");
}

}  // namespace TimeSchur

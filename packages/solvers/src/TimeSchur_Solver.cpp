#include "TimeSchur_Solver.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <utility>

#include "TimeSchur_March.hpp"
#include "TimeSchur_Message.hpp"
#include "TimeSchur_NoxSetup.hpp"

namespace TimeSchur {

struct Solver::Implementation {
  Details::Communicator comm;
  std::shared_ptr<const Details::Propagator> propagator;
  Details::Settings settings;
  Details::Destinations destinations;
};

Solver::Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
               std::shared_ptr<const Details::Propagator> propagator,
               const Teuchos::ParameterList& parameters) {
  const Details::Communicator own(comm);
  Details::Settings settings = readSettings(parameters, propagator->info(), own);
  checkNoxList(settings.nonlinear.nox, own);
  implementation_ = std::make_unique<Implementation>(
      Implementation{own, std::move(propagator), std::move(settings), {}});
}

Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

void Solver::keepTrajectory(bool keep) { implementation_->destinations.keepsTrajectory = keep; }

void Solver::setObserver(Observer observer) {
  implementation_->destinations.observer = std::move(observer);
}

Result Solver::solve(const std::vector<double>& initialState) {
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewTimer("TimeSchur::Solver::solve"));
  const Implementation& self = *implementation_;
  checkInitialState(initialState, self.propagator->info(), self.comm);
  return march(self.comm, self.settings, self.propagator, self.destinations, initialState);
}

const Teuchos::ParameterList& Solver::getParameterList() const {
  return implementation_->settings.asUsed;
}

std::string Solver::description() const {
  const Implementation& self = *implementation_;
  return Details::text("TimeSchur::Solver{size: ", self.propagator->info().size,
                       ", steps: ", self.settings.grid.steps(),
                       ", strategy: ", nameOf(self.settings.nonlinear.strategy),
                       ", ranks: ", self.comm.size(), "}");
}

}  // namespace TimeSchur

// A room with a thermostat, through a year of hourly weather.

#include <Tpetra_Core.hpp>
#include <cmath>
#include <iostream>

#include "TimeSchur.hpp"

// The state is the air's temperature, and whether the heater is on.
struct Room {
  static constexpr int size = 2;
  TimeSchur::Table outside;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    dudt[0] = 0.2 * (outside(t) - u[0]) + 4.0 * u[1];
    dudt[1] = 0.0;
  }
};

// TimeSchur::readTable() makes the same from a file.
TimeSchur::Table madeUpWeather(int hours) {
  std::vector<double> times, values;
  for (int hour = 0; hour <= hours; ++hour) {
    times.push_back(hour);
    values.push_back(12 - 8 * std::cos(hour / 1394.0) - 7 * std::cos(hour * M_PI / 12));
  }
  return {times, values};
}

TimeSchur::Result solve(const char* strategy) {
  using TimeSchur::Event;
  constexpr int hours = 8760;
  const Room model{madeUpWeather(hours)};
  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control")
      .set("Final Time", hours)
      .set("Maximum Relative Error", 1e-10);
  parameters.sublist("Nonlinear Solver").set("Strategy", strategy);
  TimeSchur::Solver solver(Tpetra::getDefaultComm(), model, parameters);
  solver.setSwitchTimes(model.outside.switchTimes(0, hours));

  Event on{"on", [](double, const double* u) { return u[0] - 19; }, Event::Direction::Falling};
  on.set = [](double, double* u) { u[1] = 1; };
  Event off{"off", [](double, const double* u) { return u[0] - 21; }, Event::Direction::Rising};
  off.set = [](double, double* u) { u[1] = 0; };
  solver.setEvents({on, off});
  return solver.solve({20, 0});
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const TimeSchur::Result result = solve("Automatic"), twin = solve("Sequential");
  if (!result.converged || !twin.converged) return 1;
  if (Tpetra::getDefaultComm()->getRank() == 0) {
    std::cout << result.strategy << ": " << result.message << " The heater came on "
              << result.eventCounts[0] << " times.\n";
  }
  const bool agree = std::abs(result.finalState[0] / twin.finalState[0] - 1) < 1e-6;
  return agree && result.eventCounts == twin.eventCounts ? 0 : 1;
}

#pragma once

#include <functional>
#include <string>
#include <vector>

namespace TimeSchur {

/// Something that happens to the solution at an instant. It has one of `when`, `times` and `every`.
///
/// The functions run on the host, at many times and out of order, also on states that are only
/// guesses, so they must not keep anything. For a model that is distributed in space they get this
/// rank's entries, are called on all those ranks together, and `when` gives one value on all.
struct Event {
  enum class Direction { Either, Rising, Falling };

  std::string name;  ///< For messages.
  /// Fires where this crosses zero, in `direction` as the solve proceeds.
  std::function<double(double t, const double* u)> when = nullptr;
  Direction direction = Direction::Either;
  /// Fires at these times, or at this interval after the initial time; never at the final time.
  std::vector<double> times = {};
  double every = 0;
  /// Optional: changes the state. Events that fire together do so in the order of their list.
  std::function<void(double t, double* u)> set = nullptr;
  bool stops = false;  ///< Ends the solve there, as converged.
  /// Optional: functions that change their sign wherever `when` has a kink or a jump.
  std::vector<std::function<double(double t, const double* u)>> switching = {};
};

}  // namespace TimeSchur

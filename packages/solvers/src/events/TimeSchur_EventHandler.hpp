#pragma once

#include <optional>
#include <vector>

#include "events/TimeSchur_Crossings.hpp"
#include "model/TimeSchur_AdaptiveSegment.hpp"

namespace TimeSchur::Details {

/// Fires events between the bursts of a lane. The point at an event's time has the state before it.
/// After a reset comes one very short step, whose end has the new state. That step also takes the
/// solution clear of the crossing, and back onto the algebraic equations of a DAE.
///
/// A BurstResult that it returns lasts until the next call. Collective in space.
class EventHandler {
 public:
  explicit EventHandler(Integrator& integrator);

  /// Fires the events that are due at the time of `checkpoint`, before a burst that may go to
  /// `end`.
  BurstResult fireDue(const Checkpoint& checkpoint, const double* state, double end, Work& work);
  /// `burst`, whose steps began with `start` at time `from`, up to its first event if it has one.
  BurstResult watch(const BurstResult& burst, double from, const double* start, double end,
                    Work& work);
  /// If `segment` is stuck within round-off of a crossing, extrapolates linearly to it and fires.
  /// This handles a tank that runs dry, or a spike that blows up.
  std::optional<BurstResult> fireJustAhead(const AdaptiveSegment& segment, Work& work);
  /// Whether no function of an event has a zero between two states.
  bool areOnOneSide(double t, const double* a, const double* b) const;

 private:
  using Sample = Crossings::Sample;
  /// The crossing of an event that has a reset.
  struct Impact {
    int event;
    double side;       ///< The sign of its function past the zero.
    double value;      ///< Of that function, before the reset.
    double noise;      ///< A change of it that is well above round-off.
    double timeError;  ///< The time that such a change took.
  };

  bool mayTouch(Index step, Index steps) const;
  /// False if it throws, or leaves a state that is not finite.
  bool reset(int event, double t, std::vector<double>& state);
  void fire(std::vector<int> events, double length, Work& work);
  std::vector<int> carriedAcross(const Sample& before, const std::vector<int>& except,
                                 double length, Work& work);
  std::vector<int> crossedSince(const Sample& before, const std::vector<int>& except) const;
  Sample stepFrom(Sample from, double length, Work& work);
  bool actsOnItself(int event, const Sample& at, double length, Work& work);
  /// The step, from `length` up, that takes the solution clear of the zero; nothing if it sinks.
  std::optional<double> stepToClear(const Impact& impact, double length, double stepSize,
                                    Work& work);
  void armAtStart(Sample& start, const Sample& next, Work& work);
  bool stepClear(double length, double end, Work& work);
  void fireAndStepClear(std::vector<int> events, double stepSize, std::vector<Impact> impacts,
                        double end, Work& work);
  BurstResult fireCrossed(const Sample& before, double stepSize, double end, Work& work);
  void addPoint();
  void halt(Halt cause, int event);
  BurstResult outcome();

  Integrator& integrator_;
  const Schedule& schedule_;
  Crossings crossings_;
  int size_;
  int events_;
  std::vector<Sample> samples_;  // at the start of a burst and after each step

  // The outcome that is being made.
  Checkpoint reached_;
  Sample now_;
  std::vector<double> points_;
  std::vector<Firing> firings_;
};

}  // namespace TimeSchur::Details

#pragma once

#include <optional>
#include <vector>

#include "model/TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// Finds where the functions of events cross zero within one step. States within the step are
/// shorter steps from its start. Collective in space.
///
/// A function g may vary much faster than the state, as sin(angle) does. So it is sampled at a
/// spacing of its own, sqrt(2 |g / g''|), which starts small and grows slowly lest it alias.
/// Curvature does not show a kink or a jump, so the search also stops at each zero of
/// Event::switching.
class Crossings {
 public:
  /// The solution at one time, and there the function of each event; 0 for one that has none. Their
  /// switching functions follow.
  struct Sample {
    double t = 0;
    std::vector<double> state;
    std::vector<double> values;
  };

  explicit Crossings(Integrator& integrator);

  /// The precision to which a crossing near `t`, in a step of `length`, is located.
  static double resolution(double t, double length) {
    return Switches::margin(magnitude(t) + length);
  }

  /// Fills `sample`. A function that throws gives NaN.
  void evaluate(double t, const double* state, Sample& sample) const;
  /// Whether `event` fires on the way from `a` to `b`, judging by them alone.
  bool fires(int event, const Sample& a, const Sample& b) const;

  /// Begins a run of consecutive steps, with the spacing that the last run left, or else 0.
  void begin(double spacing) {
    spacing_ = spacing;
    earlier_.values.clear();
  }
  double spacing() const { return spacing_; }

  /// The sample just past the first crossing in the step from `start` to `end`, and the last one
  /// before it. `mayTouch` says that a function might also cross and return between the two.
  std::optional<std::pair<Sample, Sample>> first(Method method, const Sample& start,
                                                 const Sample& end, bool mayTouch, Work& work);

  /// The uncertainty in the function of `event`, from rounding the state.
  double roundOff(int event, const Sample& a) const;
  bool anyFires(const Sample& a, const Sample& b) const;

 private:
  using Bracket = std::pair<Sample, Sample>;

  bool anyCrosses(const Sample& a, const Sample& b, int functions) const;
  std::optional<Sample> sampleAt(double t);
  std::optional<Bracket> search(const Sample& a, const Sample& b);
  std::optional<Bracket> locate(const Sample& a, const Sample& b);
  bool comesNear(const Sample& a, const Sample& b) const;
  void adaptSpacing(const Sample& a, const Sample& b, double least);
  void narrow(int event, Bracket& bracket);

  Integrator& integrator_;
  const std::vector<Event>& events_;

  int functions_;
  double spacing_ = 0;
  Sample earlier_;  // the start of the last interval, without its state

  // Of the step at hand.
  Method method_ = Method::Stepper;
  const Sample* start_ = nullptr;
  double resolution_ = 0;
  int samplesLeft_ = 0;
  Work* work_ = nullptr;
};

}  // namespace TimeSchur::Details

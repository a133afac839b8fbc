#pragma once

#include <optional>
#include <vector>

#include "model/TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// Finds where the functions of events cross zero within one step. States within the step are
/// shorter steps from its start. Collective in space.
class Crossings {
 public:
  /// The solution at one time, and there the function of each event; 0 for one that has none.
  struct Sample {
    double t = 0;
    std::vector<double> state;
    std::vector<double> values;
  };

  explicit Crossings(Integrator& integrator)
      : integrator_(integrator), events_(integrator.schedule().events()) {}

  /// The precision to which a crossing near `t`, in a step of `length`, is located.
  static double resolution(double t, double length) {
    return Switches::margin(magnitude(t) + length);
  }

  /// Fills `sample`. A function that throws gives NaN.
  void evaluate(double t, const double* state, Sample& sample) const;
  /// Whether `event` fires on the way from `a` to `b`, judging by them alone.
  bool fires(int event, const Sample& a, const Sample& b) const;

  /// The sample just past the first crossing in the step from `start` to `end`, and the last one
  /// before it. `mayTouch` says that a function might also cross and return between the two.
  std::optional<std::pair<Sample, Sample>> first(Method method, const Sample& start,
                                                 const Sample& end, bool mayTouch, Work& work);

 private:
  using Bracket = std::pair<Sample, Sample>;

  std::optional<Sample> sampleAt(double t);
  std::optional<Bracket> search(const Sample& a, const Sample& b);
  bool anyFires(const Sample& a, const Sample& b) const;
  void narrow(int event, Bracket& bracket);

  Integrator& integrator_;
  const std::vector<Event>& events_;

  // Of the step at hand.
  Method method_ = Method::Stepper;
  const Sample* start_ = nullptr;
  double resolution_ = 0;
  int samplesLeft_ = 0;
  Work* work_ = nullptr;
};

}  // namespace TimeSchur::Details

#pragma once

#include <vector>

#include "steppers/TimeSchur_Scheme.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// A jump or kink in f before a pair's first stage, or after its last, changes one step and two
/// alike, so their difference misses it. This samples f along the parabola through the pair's three
/// states; a model says what f is and what a jump in it does.
class JumpProbe {
 public:
  /// `states` are those at `from`, halfway and at `to`, of `size` entries each.
  JumpProbe(const Communicator& comm, int size, double from, double to, const double* states);
  virtual ~JumpProbe() = default;

  /// The error in each component for steps of `scheme`, or nothing. Collective in space.
  std::vector<double> errors(const Scheme& scheme);

 protected:
  /// f, or a residual, at time(), state() and slope(). False if the model throws.
  virtual bool evaluate(double* f) = 0;
  /// The size of the terms of `row` at the last evaluation, whose round-off may look like a jump.
  virtual double termsOf(Index row) const = 0;
  /// Adds to `errors` what `jumps` in f do in the time `duration`. It may overwrite them.
  virtual void addEffect(double duration, double* jumps, std::vector<double>& errors) = 0;

  double time() const { return time_; }
  double stepSize() const { return (to_ - from_) / 2; }
  const double* state() const { return work_.data() + samples * m_; }
  const double* slope() const { return state() + m_; }

 private:
  static constexpr Index samples = 5;

  void inspect(double unseen, bool atEnd, std::vector<double>& errors);
  bool sample(double fraction, double* f);
  bool findJumps(double r);

  const Communicator& comm_;
  Index m_;
  double from_;
  double to_;
  const double* states_;
  std::vector<double>
      work_;  // the samples, of which the jumps replace the first; the state; the slope
  double time_ = 0;
};

}  // namespace TimeSchur::Details

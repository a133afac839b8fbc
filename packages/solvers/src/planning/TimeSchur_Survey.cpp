#include "planning/TimeSchur_Survey.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "accuracy/TimeSchur_AdaptiveSweep.hpp"

namespace TimeSchur::Details {
namespace {

constexpr std::size_t bursts = 4;

/// The steps of the sample, plus those for the rest of its interval at the density of its second
/// half.
double stepsExpected(const AdaptiveSegment& sample) {
  const std::vector<Checkpoint>& checkpoints = sample.checkpoints();
  const std::size_t half = checkpoints.size() / 2;
  double late = 0;
  for (std::size_t k = half + 1; k < checkpoints.size(); ++k) late += checkpoints[k].lane.steps;
  const double covered = sample.time() - checkpoints[half].lane.t;
  const double rest =
      covered > 0 && !sample.isStuck() ? late * (sample.end() - sample.time()) / covered : 0;
  return std::clamp(static_cast<double>(sample.steps()) + rest, 1.0, 1e15);
}

}  // namespace

Survey::Survey(Integrator& integrator, const Settings& settings, std::vector<double> times,
               const Path& guess, bool settles)
    : times_(std::move(times)) {
  const Communicator& comm = integrator.comm();
  const Interval own = share(static_cast<Index>(times_.size()) - 1, comm.rank(), comm.size());
  AdaptiveSweep sweep(integrator, *settings.errorControl, settings.longestStep);
  std::vector<AdaptiveSegment> samples;
  std::vector<AdaptiveSegment*> all;
  samples.reserve(own.size());
  std::vector<double> state(guess.size());
  SweepWork starts(own.size());
  for (Index k = own.begin; k < own.end; ++k) {
    guess.stateAt(times_[k], state.data());
    const Checkpoint checkpoint = sweep.firstCheckpointOfSample(
        times_[k], state.data(), times_[k + 1], starts[k - own.begin]);
    all.push_back(&samples.emplace_back(checkpoint, times_[k], times_[k + 1], state.data(),
                                        guess.size(), false));
  }
  integrator.ledger()->addShared(starts);
  integrator.ledger()->addShared(
      sweep.run(all, (settles ? bursts : bursts / 2) * AdaptiveSweep::stepsPerBurst));

  std::vector<double> found;
  for (const AdaptiveSegment& sample : samples) {
    const double steps = stepsExpected(sample);
    const double stepSize =
        std::min(sample.last().lane.control.stepSize, (sample.end() - sample.begin()) / steps);
    found.insert(found.end(), {steps, stepSize, static_cast<double>(sample.last().choice.method()),
                               sample.last().relaxesTolerance ? 1.0 : 0.0});
  }
  found = comm.joinInTime(found.data(), static_cast<int>(found.size()));
  for (std::size_t k = 0; k < found.size(); k += 4) {
    steps_.push_back(found[k]);
    checkpoints_.push_back({{0, 0, {found[k + 1]}},
                            MethodChoice(static_cast<Method>(found[k + 2])),
                            found[k + 3] != 0});
  }
  if (settles) smooth();
}

// A moving mean over five intervals, or the overall mean if those vary by less than a factor of 2.
// A single sample may fall on a spike or between two. The intervals are of one length.
void Survey::smooth() {
  constexpr Index reach = 2;
  const auto count = static_cast<Index>(steps_.size());
  std::vector<double> means;
  for (Index k = 0; k < count; ++k) {
    const Index first = std::max<Index>(k - reach, 0), last = std::min(k + reach + 1, count);
    means.push_back(std::accumulate(steps_.begin() + first, steps_.begin() + last, 0.0) /
                    static_cast<double>(last - first));
  }
  const auto [least, most] = std::minmax_element(means.begin(), means.end());
  if (*most < 2 * *least) means.assign(count, steps() / static_cast<double>(count));
  steps_ = means;
}

double Survey::steps() const { return std::accumulate(steps_.begin(), steps_.end(), 0.0); }

std::vector<double> Survey::cuts(double steps, Index subdomains) const {
  std::vector<double> cuts{times_.front()};
  std::size_t k = 0;
  double before = 0;  // the steps of the intervals before k
  for (Index cut = 1; cut <= subdomains; ++cut) {
    const double wanted = steps * static_cast<double>(cut) / static_cast<double>(subdomains);
    for (; k + 1 < steps_.size() && before + steps_[k] <= wanted; ++k) before += steps_[k];
    const double t =
        cut == subdomains && steps >= this->steps()
            ? times_.back()
            : std::min(times_[k] + (wanted - before) / steps_[k] * (times_[k + 1] - times_[k]),
                       times_.back());
    if (t - cuts.back() > 4 * StepController::shortestStep(t)) cuts.push_back(t);
  }
  return cuts;
}

Checkpoint Survey::checkpointAt(double t) const {
  return checkpoints_[std::upper_bound(times_.begin() + 1, times_.end() - 1, t) - times_.begin() -
                      1];
}

}  // namespace TimeSchur::Details

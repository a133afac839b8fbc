#include "planning/TimeSchur_Survey.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "accuracy/TimeSchur_AdaptiveSweep.hpp"

namespace TimeSchur::Details {
namespace {

constexpr Index bursts = 4;

/// The steps of the sample, plus those for the rest of its interval at the density of its second
/// half.
double stepsExpected(const AdaptiveSegment& sample) {
  const int half = (sample.course().legs + 1) / 2;
  const auto late = static_cast<double>(sample.flat().tally(sample.index(), half).steps);
  const double covered =
      sample.time() - (half > 0 ? sample.flat().leg(sample.index(), half - 1).t : sample.begin());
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
  const Index mostSteps = (settles ? bursts : bursts / 2) * AdaptiveSweep::stepsPerBurst;
  const SegmentSet samples(own.size(), guess.size(), false,
                           legsFor(own.size(), guess.size(), mostSteps, comm));
  std::vector<double> state(guess.size());
  SweepWork starts(own.size());
  for (Index k = own.begin; k < own.end; ++k) {
    guess.stateAt(times_[k], state.data());
    const Checkpoint checkpoint = sweep.firstCheckpointOfSample(
        times_[k], state.data(), times_[k + 1], starts[k - own.begin]);
    samples.flat().start(k - own.begin, checkpoint, times_[k], times_[k + 1], state.data());
  }
  integrator.ledger()->addShared(starts);
  integrator.ledger()->addSharedTotal(sweep.run(samples, mostSteps));

  std::vector<double> found;
  for (Index k = 0; k < samples.count(); ++k) {
    const AdaptiveSegment sample = samples[k];
    const double steps = stepsExpected(sample);
    const double stepSize =
        std::min(sample.last().lane.control.stepSize, (sample.end() - sample.begin()) / steps);
    found.insert(found.end(), {steps, stepSize, static_cast<double>(sample.last().choice.method()),
                               sample.last().relaxesTolerance ? 1.0 : 0.0});
  }
  found = comm.joinInTime(found.data(), static_cast<int>(found.size()));
  for (std::size_t k = 0; k < found.size(); k += 4) {
    steps_.push_back(found[k]);
    checkpoints_.push_back({{times_[k / 4], 0, {found[k + 1]}},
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

// An interval with more steps than a window may have them all in one spot, as at a singularity.
// Even cuts of its first part would then force short steps where none are needed.
double Survey::stepsWithin(double most) const {
  double sum = 0;
  for (const double steps : steps_) {
    if (sum + steps > most) return sum > 0 ? sum : most;
    sum += steps;
  }
  return sum;
}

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

}  // namespace TimeSchur::Details

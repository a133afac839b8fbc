#include "marching/TimeSchur_StepDiagnosis.hpp"

#include <algorithm>
#include <utility>

#include "accuracy/TimeSchur_AdaptiveSweep.hpp"
#include "model/TimeSchur_Names.hpp"

namespace TimeSchur::Details {
namespace {

/// Such as `"x", at 1e+15,` for this rank's unknown `i`, or another rank's if that is -1.
std::string describe(const Context& context, int i, const double* state) {
  const TimeModel::Traits& traits = context.integrator.traits();
  const auto first = static_cast<std::size_t>(context.comm.offsetInSpace(traits.size));
  return context.comm.firstMessage(
      i < 0 ? "" : text(nameOfUnknown(traits.names, first + i), ", at ", state[i], ","));
}

/// A trial of up to `steps` steps from `front` to `end`, which is not part of the solution.
AdaptiveSegment trialSegment(const Context& context, const ErrorTolerances& tolerances,
                             const Checkpoint& checkpoint, const Front& front, double end,
                             Index steps) {
  AdaptiveSweep sweep(context.integrator, tolerances, context.settings.longestStep);
  AdaptiveSegment segment(checkpoint, front.time, end, front.state.data(),
                          context.integrator.traits().size, true);
  context.integrator.ledger()->addReplicated({sweep.runAlone(segment, steps)});
  segment.agree(context.comm);
  return segment;
}

// The unknown that most often has the largest error in 16 trial pairs of steps. Only step doubling
// reports it, and a jump shows in few steps.
std::string limitingUnknown(const Context& context, Checkpoint checkpoint, Front front) {
  std::vector<int> votes(front.state.size(), 0);
  int winner = -1;
  for (int trial = 0; trial < 16 && front.time < context.settings.finalTime(); ++trial) {
    checkpoint.relaxesTolerance = true;
    const AdaptiveSegment segment =
        trialSegment(context, *context.settings.errorControl, checkpoint, front,
                     context.settings.finalTime(), 2);
    checkpoint = segment.last();
    front = {0, segment.time(), {segment.state(), segment.state() + votes.size()}};
    if (checkpoint.limiting < 0) continue;
    votes[checkpoint.limiting] += segment.steps() == 0 ? 4 : 1;
    if (winner < 0 || votes[checkpoint.limiting] > votes[winner]) winner = checkpoint.limiting;
  }
  return describe(context, winner, front.state.data());
}

/// The conditions that change their mode in at least four of the next 64 steps; empty if none does.
std::string chatteringConditions(const Context& context, const Checkpoint& checkpoint,
                                 const Front& front) {
  const Conditions* conditions = context.integrator.model().errorModel()->conditions();
  if (conditions == nullptr) return {};
  const Path path = trialSegment(context, *context.settings.errorControl, checkpoint, front,
                                 context.settings.finalTime(), 64)
                        .path();
  std::vector<double> last = conditions->modesAt(front.time, path.state(0));
  std::vector<int> changes(last.size(), 0);
  for (Index point = 1; point <= path.steps(); ++point) {
    const std::vector<double> modes = conditions->modesAt(path.times()[point], path.state(point));
    for (std::size_t k = 0; k < modes.size(); ++k) changes[k] += magnitude(modes[k] - last[k]) > 0;
    last = modes;
  }
  if (*std::max_element(changes.begin(), changes.end()) < 4) return {};
  std::string names;
  for (int k = 0, named = 0; k < static_cast<int>(last.size()) && named < 8; ++k) {
    const bool slides = last[k] > std::floor(last[k]);
    if (conditions->isJump(k) && (changes[k] >= 4 || slides))
      names += (named++ > 0 ? " and " : "") + conditions->nameOf(k);
  }
  return names;
}

/// What keeps the steps short.
enum class Limit { Accuracy, Jump, Newton };

// Newton: over a fifth of the attempts are rejected, though all errors are below 1e-3 of the
// tolerance. Jump: a tolerance 100 times tighter needs over 16 times the steps, where a smooth
// solution needs at most 10.
Limit limitOfSteps(const Context& context, Checkpoint checkpoint, const Front& front) {
  constexpr Index steps = 128;
  ErrorTolerances tolerances = *context.settings.errorControl;
  const AdaptiveSegment usual =
      trialSegment(context, tolerances, checkpoint, front, context.settings.finalTime(), steps);
  if (usual.isStuck() || usual.hasReachedEnd() || usual.time() == front.time)
    return Limit::Accuracy;
  if (4 * usual.attempts() > 5 * usual.steps() && usual.tally().largestError < 1e-3)
    return Limit::Newton;
  tolerances.relative /= 100;
  tolerances.absolute /= 100;
  checkpoint.lane.control = {(usual.time() - front.time) / steps};
  return trialSegment(context, tolerances, checkpoint, front, usual.time(), 16 * steps)
                 .hasReachedEnd()
             ? Limit::Accuracy
             : Limit::Jump;
}

/// The unknown that has changed most lately, relative to its size; -1 on the other ranks in space.
int fastestUnknown(const Context& context, const AdaptiveSegment& segment) {
  const double *before = segment.earlierState(), *after = segment.state();
  int fastest = -1;
  double most = 0;
  for (int i = 0; i < context.integrator.traits().size; ++i) {
    const double change =
        magnitude(after[i] - before[i]) / (magnitude(after[i]) + magnitude(before[i]));
    if (change > most) most = change, fastest = i;
  }
  return most < context.comm.maxInSpace(most) ? -1 : fastest;
}

}  // namespace

std::string whyStuck(const Context& context, const AdaptiveSegment& segment) {
  const double t = segment.time();
  const double* state = segment.state();
  const std::string notFinite = context.comm.firstMessage(
      context.integrator.model().whatIsNotFinite(t, 1024 * StepController::shortestStep(t), state));
  if (!notFinite.empty()) return "the model is not finite there: " + notFinite;
  std::string unknown = describe(context, segment.last().limiting, state);
  if (unknown.empty()) unknown = describe(context, fastestUnknown(context, segment), state);
  return text("no step that can be told from round-off ",
              unknown.empty() ? "can be solved" : "keeps " + unknown + " within the tolerances",
              ". The solution blows up there, or the model is singular; if neither, raise "
              "\"Maximum Absolute Error\"");
}

std::string whyTooManySteps(const Context& context, const Checkpoint& checkpoint,
                            const Front& front) {
  const std::string unknown = limitingUnknown(context, checkpoint, front);
  return text(
      "the tolerances need more than ", context.settings.mostSteps, " steps",
      unknown.empty() ? "" : "; " + unknown + " limits them now",
      ". Loosen them, take a stepper of higher order, or raise \"Maximum Number of Time Steps\"");
}

std::string regrowthWarning(const Context& context, const StepTally& tally) {
  return text(nameOfUnknown(context.integrator.traits().names, tally.regrown),
              " was below the absolute tolerance, where it keeps no digits, and by t = ",
              context.settings.signedTime(tally.regrownAt),
              " it has grown from there. The solution may be wrong from then on. ",
              context.settings.errorControl->lowersAbsolute ? "Give a tiny" : "Lower or remove the",
              " \"Maximum Absolute Error\".");
}

std::string SmallStepMonitor::reasonToStop(const Context& context, const StepTally& tally,
                                           const Checkpoint& checkpoint, const Front& front) {
  steps_ += static_cast<double>(tally.steps);
  attempts_ += static_cast<double>(tally.attempts);
  if (attempts_ < attemptsToJudge_) return {};
  const double meanStep =
      (front.time - std::exchange(from_, front.time)) / std::max(std::exchange(steps_, 0), 1.0);
  attempts_ = 0;
  if (context.settings.finalTime() - front.time <=
      meanStep * static_cast<double>(context.settings.mostSteps))
    return {};
  attemptsToJudge_ *= 2;
  // Many true crossings, as in a long run of an oscillator, take steps that are far longer.
  if (meanStep < 1e-9 * (magnitude(front.time) + context.settings.finalTime() - front.time)) {
    const std::string names = chatteringConditions(context, checkpoint, front);
    if (!names.empty())
      return "the solution is caught at " + names +
             ", and switches there without end. It can slide along several surfaces only if "
             "none moves the state across another, and along none that an algebraic variable sets. "
             "Smooth a jump, as by tanh, or give it hysteresis with \"Events\"";
  }
  const Limit limit = meanStep > 1024 * StepController::shortestStep(front.time)
                          ? limitOfSteps(context, checkpoint, front)
                          : Limit::Jump;
  if (limit == Limit::Accuracy) return {};
  const std::string symptom = text("the steps have shrunk to ", meanStep,
                                   " and would exceed the \"Maximum Number of Time Steps\": ");
  if (limit == Limit::Newton)
    return symptom +
           "the equations of longer steps cannot be solved. The Jacobian may be wrong, or too "
           "steep for double precision";
  const std::string unknown = limitingUnknown(context, checkpoint, front);
  return text(symptom, unknown.empty() ? "the solution" : unknown,
              " slides along a switch or jump in the model. Smooth that, as by tanh, or give it "
              "hysteresis with \"Events\"");
}

}  // namespace TimeSchur::Details

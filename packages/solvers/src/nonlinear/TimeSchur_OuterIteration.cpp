#include "nonlinear/TimeSchur_OuterIteration.hpp"

#include "nonlinear/TimeSchur_NoxSetup.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

Trial& currentTrial(const NOX::Solver::Generic& solver) {
  return dynamic_cast<const NoxGroup&>(solver.getSolutionGroup()).trial();
}

/// Judges each iterate by the update that would follow it, so no sweep is spent on confirming.
class StoppingTest : public NOX::StatusTest::Generic {
 public:
  using StatusType = NOX::StatusTest::StatusType;

  StoppingTest(LevelProblem& problem, const NonlinearSettings& settings, Outcome& outcome)
      : problem_(problem),
        decidesConvergence_(!hasOwnConvergenceTest(settings.nox)),
        finishesPrefix_(settings.finishesPrefix),
        stopsWhenStalled_(settings.stopsWhenStalled),
        maximumIterations_(settings.maximumIterations),
        outcome_(outcome) {}

  StatusType checkStatus(const NOX::Solver::Generic& solver,
                         NOX::StatusTest::CheckType /*checkType*/) override {
    Trial& trial = currentTrial(solver);
    outcome_.convergedUpTo = problem_.accept(trial);
    const Assessment& found = problem_.assessment(trial);
    outcome_.finiteUpTo = found.finiteUpTo;
    outcome_.history.push_back({0, solver.getNumIterations(), false, found.residual, found.update});
    judged_ = trial.x;
    if (finishesPrefix_ && found.finiteUpTo < problem_.level().lastPoint() &&
        outcome_.convergedUpTo > longestPrefix_) {
      longestPrefix_ = outcome_.convergedUpTo;
      longest_ = trial;
    }

    const Index lastPoint = problem_.level().lastPoint();
    status_ = NOX::StatusTest::Unconverged;
    if (found.finiteUpTo < lastPoint &&
        (!finishesPrefix_ || outcome_.convergedUpTo >= found.finiteUpTo)) {
      fail(text("iteration ", solver.getNumIterations(),
                " reached values at which a step fails or overflows"));
    } else if (decidesConvergence_ && outcome_.convergedUpTo == lastPoint) {
      status_ = NOX::StatusTest::Converged;
    } else if (stopsWhenStalled_ && solver.getNumIterations() == 0 && growsTooMuch(trial)) {
      fail("the solution grows too much for an iterative solve");
    } else if (stopsWhenStalled_ && hasStalled()) {
      fail(text("the iteration stalls at a relative update of ", found.update));
    } else if (solver.getNumIterations() >= maximumIterations_) {
      fail(text("no convergence in ", maximumIterations_, " iterations; the residual is ",
                found.residual, " and the relative update ", found.update));
    }
    return status_;
  }

  StatusType getStatus() const override { return status_; }

  std::ostream& print(std::ostream& stream, int indent) const override {
    stream << std::string(indent, ' ') << status_ << "TimeSchur's stopping test";
    if (!outcome_.history.empty()) stream << ": relative update " << outcome_.history.back().update;
    return stream << '\n';
  }

  /// Of the iterates that failed further on, the one with the most converged points.
  Index longestPrefix() const { return longestPrefix_; }
  Trial& longest() { return longest_; }

  bool hasJudged(const Trial& trial) const { return judged_.data() == trial.x.data(); }

 private:
  bool hasStalled() const {
    // Far from the solution, a nonlinear model may yet recover.
    if (outcome_.convergedUpTo == 0 && !problem_.isLinear()) return false;
    const std::vector<Iterate>& history = outcome_.history;
    return history.size() > 2 && history.back().update >= 0.7 * history[history.size() - 2].update;
  }

  bool growsTooMuch(const Trial& trial) {
    if (!trial.jacobian->isIterative()) return false;
    outcome_.finiteUpTo = moderateUpTo(problem_.level(), trial.residual, trial.estimate);
    return outcome_.finiteUpTo < problem_.level().lastPoint();
  }

  void fail(const std::string& reason) {
    status_ = NOX::StatusTest::Failed;
    outcome_.failure = reason;
  }

  LevelProblem& problem_;
  bool decidesConvergence_;
  bool finishesPrefix_;
  bool stopsWhenStalled_;
  int maximumIterations_;
  Outcome& outcome_;
  StatusType status_ = NOX::StatusTest::Unevaluated;
  PointValues judged_;
  Index longestPrefix_ = 0;
  Trial longest_;
};

/// The most iterations on one window. Newton needs about 8 from a poor guess; past the limit a
/// shorter window is cheaper.
int iterationLimit(const NonlinearSettings& settings) {
  return settings.linearization == Linearization::Newton ? 12 : 60;
}

}  // namespace

bool convergesFast(int iterations, const NonlinearSettings& settings) {
  return 2 * iterations <= iterationLimit(settings);
}

NonlinearSettings withinOneWindow(NonlinearSettings settings, const ElementMaps& maps,
                                  bool startsConstant) {
  // A stall means that a constant guess was poor from some point on, so a new window starts there.
  settings.stopsWhenStalled = settings.stopsWhenStalled || startsConstant;
  if (!settings.adaptsWindows) return settings;
  settings.maximumIterations = std::min(settings.maximumIterations, iterationLimit(settings));
  settings.finishesPrefix = maps.isAssembled() && settings.linearization != Linearization::Anderson;
  // Krylov solves cannot resolve a field that decays or grows by many orders; a new window can.
  settings.stopsWhenStalled = startsConstant || !maps.isAssembled();
  return settings;
}

Outcome iterate(LevelProblem& problem, const PointValues& guess, const NonlinearSettings& settings,
                bool damped) {
  const Communicator& comm = problem.level().comm();
  const bool userDecides = hasOwnConvergenceTest(settings.nox);
  Outcome outcome;
  const auto test = Teuchos::rcp(new StoppingTest(problem, settings, outcome));
  const auto solver = buildNoxSolver(noxListFor(settings, damped),
                                     Teuchos::rcp(new NoxGroup(&problem, comm, guess)), test, comm);

  // NOX throws on all ranks or none: it decides from global norms.
  bool converged = false;
  const std::string thrown = messageOf([&] {
    try {
      converged = solver->solve() == NOX::StatusTest::Converged;
    } catch (const SequentialIsFaster&) {
      outcome.prefersSequential = true;
      outcome.failure = "sequential steps would be faster";
    }
  });
  outcome.iterations = solver->getNumIterations();
  Trial* trial = &currentTrial(*solver);
  if (converged) {
    outcome.convergedUpTo = problem.level().lastPoint();
  } else if (!test->hasJudged(*trial)) {
    outcome.convergedUpTo = 0;
  }
  if (outcome.convergedUpTo == problem.level().lastPoint() && !converged) {
    outcome.convergedUpTo = 0;  // the user's tests ask for more
  }
  // A line search or trust region may have spread the NaN of a failed step over the whole iterate.
  if (test->longestPrefix() > outcome.convergedUpTo) {
    outcome.convergedUpTo = test->longestPrefix();
    trial = &test->longest();
  }
  if (!converged && outcome.failure.empty()) {
    outcome.failure = text("NOX stopped at iteration ", outcome.iterations, ": ",
                           thrown.empty() ? "a status test or the line search failed" : thrown);
  }
  if (outcome.convergedUpTo > 0) outcome.x = problem.finish(*trial, !(converged && userDecides));
  outcome.jacobian = trial->jacobian;
  return outcome;
}

}  // namespace TimeSchur::Details

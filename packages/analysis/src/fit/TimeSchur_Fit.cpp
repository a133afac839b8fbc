#include "fit/TimeSchur_Fit.hpp"

#include <numeric>

#include "fit/TimeSchur_Covariance.hpp"
#include "fit/TimeSchur_TrustRegion.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr Index mostRestarts = 1024;
constexpr int trialsWithRestarts = 20;

/// What the Gauss-Newton step on the unknowns that no bound holds would still do.
struct Distance {
  Distance(const FitProblem& problem, const FitIterate& at) {
    const Values& gradient = at.normal.gradient;
    std::vector<bool> isFree;
    for (std::size_t j = 0; j < at.x.size(); ++j)
      isFree.push_back(gradient[j] > 0 ? at.x[j] > problem.lower[j] : at.x[j] < problem.upper[j]);
    const Values step = Covariance(at.normal, isFree).times(gradient);
    const double gain = std::inner_product(step.begin(), step.end(), gradient.begin(), 0.0);
    share = gain / (at.normal.sumOfSquares + smallestNormal);
    inErrors = std::sqrt(std::abs(share) * static_cast<double>(at.normal.measurements));
    for (std::size_t j = 0; j < step.size(); ++j) {
      const double guess = problem.guess[j] != 0 ? std::abs(problem.guess[j]) : HUGE_VAL;
      const double size = std::max(std::abs(at.x[j]), std::min(guess, at.normal.tellingChange(j)));
      relative = std::max(relative, std::abs(step[j]) / (size + smallestNormal));
    }
  }

  /// Whether the step is within `errors` standard errors, or within `fraction` of each unknown.
  /// The second is for data without noise, whose residual is the error of the solve.
  bool isWithin(double errors, double fraction) const {
    return inErrors <= errors || relative <= fraction;
  }

  double share;         ///< Of the sum of squares, which it would remove.
  double inErrors;      ///< Its length in standard errors.
  double relative = 0;  ///< Its largest entry against its unknown.
};

class Fitter {
 public:
  Fitter(const FitProblem& problem, Flow& flow, const Teuchos::ParameterList& rol,
         const FitMonitor& monitor)
      : problem_(problem), flow_(flow), rol_(rol), monitor_(monitor), own_(flow.schedule) {}
  Fitter(const Fitter&) = delete;
  Fitter& operator=(const Fitter&) = delete;
  ~Fitter() { flow_.schedule = own_; }

  FitResult run() {
    const FitIterate first{problem_.guess, normalEquationsAt(problem_.guess, problem_, flow_)};
    flow_.samplesTangents = false;
    ++solves_;
    Values x = problem_.guess;
    // Restarts are events, which BDF does not have.
    const bool restarts = flow_.settings().stepper.scheme.history == 1;
    for (Index count = std::min(static_cast<Index>(problem_.data.times.size()) - 1, mostRestarts);
         restarts && count > 1 && !isStopped_; count /= 3) {
      restartFrom(count, first.normal.solve.finalTime < problem_.data.times.back());
      x = descendFrom({x, evaluate(x)}, count).x;
    }
    flow_.schedule = own_;
    // What an interrupted fit has found is worth one more solve.
    if (isStopped_) flow_.monitor = nullptr;
    FitIterate best = descendFrom(x == first.x ? first : FitIterate{x, evaluate(x)}, 0);
    if (x != first.x &&
        !(hasConverged(best) && best.normal.sumOfSquares <= first.normal.sumOfSquares)) {
      const FitIterate plain = descendFrom(first, 0);
      if (plain.normal.sumOfSquares <= best.normal.sumOfSquares) best = plain;
    }
    return resultAt(polished(best));
  }

 private:
  /// A trial point may be no valid input, as where a DAE's start is then inconsistent.
  NormalEquations evaluate(const Values& x) {
    ++solves_;
    try {
      NormalEquations normal = normalEquationsAt(x, problem_, flow_);
      isStopped_ = isStopped_ || normal.solve.failure == Failure::Stopped;
      return normal;
    } catch (const InvalidInput& error) {
      NormalEquations failed;
      failed.solve.message = error.what();
      return failed;
    }
  }

  /// Goes on from `best` if its derivatives need shorter steps, or an unknown proves far smaller
  /// than the scale that it was sought on.
  FitIterate polished(FitIterate best) {
    Values scales = problem_.guess;
    for (int round = 0; round < 3 && best.normal.solve.converged && !isStopped_; ++round) {
      flow_.samplesTangents = true;
      const FitIterate checked{best.x,
                               flow_.settings().errorControl ? evaluate(best.x) : best.normal};
      flow_.samplesTangents = false;
      bool hasShrunk = false;
      for (std::size_t j = 0; j < scales.size(); ++j)
        hasShrunk |= std::abs(best.x[j]) < 1e-3 * std::abs(scales[j]);
      if (!checked.normal.solve.converged ||
          !(checked.normal.wasRefined || (hasShrunk && !hasConverged(best))))
        break;
      scales = best.x;
      best = descendFrom(checked, 0);
    }
    return best;
  }

  /// A guess that stops early sees few of the data, so the restarts may run on past such an event.
  void restartFrom(Index count, bool runsOn) {
    const auto restarts = [this, count](const Values& p) {
      return restartsFromData(problem_.data, flow_.model().traits().unknowns, count, p);
    };
    ParametricSchedule& schedule = flow_.schedule = own_;
    schedule.events = [this, restarts, runsOn](const Values& p) {
      std::vector<Event> events = own_.events ? own_.events(p) : std::vector<Event>();
      for (Event& event : events) event.stops = event.stops && !runsOn;
      events.push_back(restarts(p));
      return events;
    };
    if (!own_.event) return;
    schedule.event = [this, restarts](int k, const Values& p) {
      return k < static_cast<int>(own_.parametersOfEvents.size()) ? own_.event(k, p) : restarts(p);
    };
    std::vector<int>& all =
        schedule.parametersOfEvents.emplace_back(problem_.guess.size() - problem_.variables.size());
    std::iota(all.begin(), all.end(), 0);
  }

  bool hasConverged(const FitIterate& at) const {
    return at.normal.solve.converged && Distance(problem_, at).isWithin(0.1, 1e-5);
  }

  FitIterate descendFrom(FitIterate start, Index restarts) {
    if (!start.normal.solve.converged || isStopped_) return start;
    int trials = 0;
    const auto goesOn = [&](const FitIterate& at, bool wasRejected) {
      monitor_(restarts, at.normal.sumOfSquares);
      isStopped_ = !flow_.comm().all(flow_.monitor({}));
      const Distance distance(problem_, at);
      if (isStopped_) return false;
      if (restarts > 0)
        return distance.share > 1e-2 && distance.relative > 1e-3 && ++trials <= trialsWithRestarts;
      // Once a small step is rejected, the noise of the solves hides what is left to gain.
      return !(wasRejected ? distance.isWithin(1e-2, 1e-6) : distance.isWithin(1e-5, 1e-10));
    };
    return descend(
        problem_, std::move(start), [this](const Values& x) { return evaluate(x); }, goesOn, rol_);
  }

  FitResult resultAt(const FitIterate& best) const {
    FitResult result;
    if (!best.normal.solve.converged) {
      result.failure =
          "The fit cannot start, as the solve at its guess fails. " + best.normal.solve.message;
      return result;
    }
    result.x = best.x;
    result.sumOfSquares = best.normal.sumOfSquares;
    if (isStopped_ || !hasConverged(best)) {
      result.failure =
          text("The fit ", isStopped_ ? "was interrupted" : "has not converged", " after ", solves_,
               " solves, at a sum of squares of ", result.sumOfSquares, ".",
               isStopped_ ? "" : " Try another guess, bounds, or tighter tolerances.");
    }
    const auto size = static_cast<int>(best.x.size());
    std::vector<bool> isFree(size);
    for (int j = 0; j < size; ++j)
      isFree[j] = best.x[j] > problem_.lower[j] && best.x[j] < problem_.upper[j];
    const Covariance covariance(best.normal, isFree);
    const auto freedom = static_cast<double>(best.normal.measurements -
                                             std::count(isFree.begin(), isFree.end(), true));
    std::string hidden, held;
    for (int j = 0; j < size; ++j) {
      const double variance = covariance.diagonal(j);
      result.standardErrors.push_back(freedom > 0 && isFinite(variance)
                                          ? std::sqrt(variance * result.sumOfSquares / freedom)
                                          : HUGE_VAL);
      std::string& names = isFree[j] ? hidden : held;
      if (!isFinite(variance)) names += (names.empty() ? "" : ", ") + inQuotes(problem_.names[j]);
    }
    if (!result.failure.empty()) return result;
    if (!hidden.empty()) {
      result.warning = "The data cannot tell " + hidden +
                       " apart, or do not depend on them: other values fit as well.";
    }
    if (!held.empty())
      appendSentence(result.warning, "The fit ends on a bound of " + held +
                                         ", held there for the standard errors.");
    appendSentence(result.warning, best.normal.solve.warning);
    return result;
  }

  const FitProblem& problem_;
  Flow& flow_;
  const Teuchos::ParameterList& rol_;
  const FitMonitor& monitor_;
  ParametricSchedule own_;
  Index solves_ = 0;
  bool isStopped_ = false;
};

}  // namespace

FitResult fit(const FitProblem& problem, Flow& flow, const Teuchos::ParameterList& rol,
              const FitMonitor& monitor, const std::function<bool()>& goesOn) {
  flow.monitor = [goesOn](const Result& /*soFar*/) { return goesOn(); };
  const Teuchos::ParameterList settings = trustRegionSettings(rol);
  return Fitter(problem, flow, settings, monitor).run();
}

}  // namespace TimeSchur::Details

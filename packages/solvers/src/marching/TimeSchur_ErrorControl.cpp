// The march on a grid chosen from tolerances. A loose prediction gives a window's first grid and
// guess. After each solve, the steps up to the first inaccurate one are kept, and the others are
// laid out anew from their error estimates.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "accuracy/TimeSchur_AdaptiveStepper.hpp"
#include "accuracy/TimeSchur_Regridding.hpp"
#include "marching/TimeSchur_March.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

constexpr const char* stuck =
    "no step that can be told from round-off meets the tolerances; the solution blows up there, "
    "the model is singular or not finite, or the tolerances are below its round-off";

// A pair that needs more pieces has stepped over something, and what follows it is worthless.
constexpr double mostPieces = 32;
// After these, sequential steps get past the trouble or name it.
constexpr int mostPoorRounds = 40;
constexpr Index mostCrawlingSteps = 30000;
// A crawl would take this many times the most steps allowed. A mere burst of short steps does not.
constexpr double crawlFactor = 1e6;

class ErrorControl {
 public:
  explicit ErrorControl(March& march)
      : march_(march),
        context_(march.context()),
        settings_(context_.settings),

        size_(context_.integrator.traits().size),
        predictor_(makePredictor(context_.integrator, settings_)),
        guess_(pathFromFront()) {}

  void run() {
    while (!march_.isOver()) {
      if (march_.front().point >= settings_.mostSteps) {
        march_.fail(text("the tolerances need more than ", settings_.mostSteps,
                         " steps. Loosen them, take a stepper of higher order, or raise \"Maximum "
                         "Number of Time Steps\""));
      } else if (march_.isSequential()) {
        stepAhead(march_.largestWindow());
      } else if (poorRounds_ >= mostPoorRounds || crawlingSteps_ > mostCrawlingSteps) {
        stepAhead(std::min<Index>(march_.largestWindow(), 1024));
        stepper_.reset();
        trial_.clear();
        poorRounds_ = 0;
      } else {
        if (trial_.empty()) predict();
        solveTrial();
        march_.reconsiderStrategy();
      }
    }
  }

 private:
  Path pathFromFront() const { return {march_.front().time, march_.front().state.data(), size_}; }

  void stepAhead(Index mostSteps) {
    if (!stepper_)
      stepper_.emplace(context_.integrator, Method::Stepper, *settings_.errorControl,
                       settings_.longestStep);
    Path path = pathFromFront();
    const Index tries = std::clamp<Index>(mostSteps / 2, 1, 1 << 15);
    const bool moves = stepper_->extend(path, settings_.finalTime(), tries);
    if (march_.modelThrew()) return;
    path.agree(context_.comm);
    double worst[] = {moves ? 0.0 : 1.0, stepper_->largestError()};
    context_.comm.max(worst, 2);
    if (worst[0] > 0) march_.fail(stuck);
    march_.noteErrorEstimate(worst[1]);
    if (chatters(path, tries))
      march_.fail(
          "the steps keep being rejected and would exceed the \"Maximum Number of Time Steps\"; "
          "the solution may slide along a jump in the model");
    accept(path, path.steps(), {path.steps()}, true);
  }

  /// Whether the pace of the first `steps` would take `factor` times the most steps allowed.
  bool isHopeless(const Path& path, Index steps, double factor = 1) const {
    const double reached = path.times()[steps];
    return static_cast<double>(steps) * (settings_.finalTime() - reached) >
           (reached - path.times().front()) * factor * static_cast<double>(settings_.mostSteps);
  }

  /// Whether thousands of steps in a row have had a hopeless pace, amid rejections or poor rounds.
  bool chatters(const Path& path, Index tries) {
    const Index steps = path.steps();
    const bool followsPoorRounds = !march_.isSequential() && poorRounds_ >= mostPoorRounds;
    const bool isRough = followsPoorRounds || 10 * steps < 18 * tries;
    chatteringSteps_ = isRough && isHopeless(path, steps) ? chatteringSteps_ + steps : 0;
    if (chatteringSteps_ == 0) crawlingSteps_ = 0;
    return chatteringSteps_ > 10000;
  }

  void giveWayToStepping() { poorRounds_ = mostPoorRounds; }

  void predict() {
    std::optional<Path> given = march_.userGuess(settings_.finalTime());
    guess_ = pathFromFront();
    predictor_.extend(guess_, settings_.finalTime(), budget_);
    guess_.agree(context_.comm);
    std::vector<double> times = guess_.times();
    if (guess_.steps() == 0) times.insert(times.end(), 2, settings_.finalTime());
    const std::vector<double> pieces(times.size() / 2,
                                     std::max(1.0, std::round(refinementOfPrediction(settings_))));
    trial_ = equidistributed(times, 0, pieces, march_.largestWindow());
    if (given && given->times().back() >= trial_.back()) guess_ = *given;
    round_ = 0;
  }

  void solveTrial() {
    const auto steps = static_cast<Index>(trial_.size()) - 1;
    if (steps == 0) return giveWayToStepping();
    const Index first = march_.front().point;
    const Attempt attempt = march_.attempt(TimeGrid::byPoints(trial_, first), steps, guess_, false);
    const Progress& progress = attempt.progress;
    const Path path = wholePath(progress);
    // An iteration with a Krylov solver does not finish the part of a window that it could.
    const Index promising = std::min(attempt.finiteSteps, steps / 2) / 2 * 2;
    if (path.steps() == 0 && promising > 0) {
      budget_ = std::max<Index>(budget_ / 2, 16);
      if (!march_.modelThrew()) trial_.resize(promising + 1);
      return;
    }
    const ErrorNorm norm(*settings_.errorControl, Method::Stepper, context_.integrator);
    const std::vector<double> errors = estimateErrors(context_.integrator, norm, path);
    if (march_.modelThrew()) return;

    const auto inaccurate =
        std::find_if(errors.begin(), errors.end(), [](double error) { return error > 1; });
    const Index accurate = inaccurate - errors.begin();
    if (accurate > 0) march_.noteErrorEstimate(*std::max_element(errors.begin(), inaccurate));
    accept(path, 2 * accurate, progress.levels, false);
    poorRounds_ =
        4 * accurate < std::min<Index>(256, march_.largestWindow() - 2) ? poorRounds_ + 1 : 0;
    if (accurate > 0)
      crawlingSteps_ =
          isHopeless(path, 2 * accurate, crawlFactor) ? crawlingSteps_ + 2 * accurate : 0;
    budget_ =
        std::clamp<Index>(progress.failure.empty() ? budget_ + budget_ / 4 : budget_ / 2, 16, 1024);

    if (poorRounds_ == 0) chatteringSteps_ = 0;
    const std::vector<double> pieces = piecesFor(errors, accurate, norm);
    if (!pieces.empty()) {
      guess_ = path;
      retry(accurate, pieces);
    } else if (accurate == 0) {
      retry(0, {mostPieces});
    } else {
      trial_.clear();
    }
  }

  /// After the first round pairs are only split, so that the rounds come to an end.
  std::vector<double> piecesFor(const std::vector<double>& errors, std::size_t firstPair,
                                const ErrorNorm& norm) const {
    std::vector<double> pieces;
    for (std::size_t pair = firstPair; pair < errors.size(); ++pair) {
      const double error = errors[pair];
      const double fewest =
          std::max(0.5, (trial_[2 * pair + 2] - trial_[2 * pair]) / (2 * settings_.longestStep));
      const double needed = 1 / norm.stepFactor(error);
      if (needed > mostPieces) break;
      pieces.push_back(round_ == 0   ? std::max(1.15 * needed, fewest)
                       : error > 0.8 ? std::ceil(needed)
                                     : 1);
    }
    return pieces;
  }

  void retry(Index firstPair, const std::vector<double>& pieces) {
    const double from = trial_[2 * firstPair];
    if (trial_[2 * firstPair + 2] - from <= shortestPair(from)) return giveWayToStepping();
    trial_ = equidistributed(trial_, firstPair, pieces, march_.largestWindow());
    ++round_;
  }

  /// The converged pairs, on every rank.
  Path wholePath(const Progress& progress) const {
    const Index first = march_.front().point;
    const Index steps = (progress.front.point - first) / 2 * 2;
    std::vector<double> states(steps * size_, 0.0);
    const StoredPoints& own = progress.points;
    for (Index point = std::max(own.points.begin, first + 1);
         point < std::min(own.points.end, first + steps + 1); ++point) {
      std::copy_n(own.states + (point - own.points.begin) * size_, size_,
                  states.data() + (point - first - 1) * size_);
    }
    context_.comm.sumInTime(states.data(), static_cast<int>(states.size()));
    Path path = pathFromFront();
    for (Index k = 0; k < steps; ++k) path.append(trial_[k + 1], states.data() + k * size_);
    return path;
  }

  void accept(const Path& path, Index steps, const std::vector<Index>& levels, bool isSequential) {
    const Index first = march_.front().point;
    const Index skipped = first == 0 ? 0 : 1;
    for (Index k = 1; k <= steps; ++k) context_.integrator.noteMagnitudes(path.state(k));
    march_.accept(
        {TimeGrid::byPoints(path.times(), first),
         {first + steps, path.times()[steps], {path.state(steps), path.state(steps) + size_}},
         levels,
         isSequential,
         shareOf(context_.comm, path.state(skipped), first + skipped, steps + 1 - skipped, size_),
         {}});
  }

  March& march_;
  const Context& context_;
  const Settings& settings_;

  int size_;
  AdaptiveStepper predictor_;
  std::optional<AdaptiveStepper> stepper_;  // while the steps are sequential
  Index budget_ = 128;                      // of the predictor, for one window
  Path guess_;
  std::vector<double> trial_;  // the next grid to solve on, from the front; empty if there is none
  int round_ = 0;
  Index chatteringSteps_ = 0;
  Index crawlingSteps_ = 0;  // in a row, that the parallel rounds kept
  int poorRounds_ = 0;       // in a row, that kept only a few steps
};

}  // namespace

void marchWithErrorControl(March& march) { ErrorControl(march).run(); }

}  // namespace TimeSchur::Details

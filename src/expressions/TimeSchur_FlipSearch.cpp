#include "expressions/TimeSchur_FlipSearch.hpp"

#include "expressions/TimeSchur_Ordinals.hpp"
#include "support/TimeSchur_Bracketing.hpp"

namespace TimeSchur::Expressions {
namespace {

using Limits = std::numeric_limits<double>;

// The budget of a search, in cells. Past it, cells are no longer split.
constexpr double cellsPerSearch = 4096;
constexpr double cellsPerPiece = 16;
constexpr double cellsPerFlip = 256;
/// After this many midpoints in a row at which g is not finite or round-off decides its state, g
/// is taken for noise.
constexpr int mostNoisyCells = 256;
/// A piece in which g oscillates without end is split into at most this many cells.
constexpr double cellsOfSingularPiece = 16384;
/// The rate of flips is extrapolated from this many on.
constexpr Index flipsForARate = 65536;

struct Point {
  double t = 0;
  double g = 0;
};

double middleOf(Interval cell) { return cell.least / 2 + cell.most / 2; }

/// Splits each piece into cells in which g is monotone or keeps its state, and visits their ends
/// in order. Where the state has changed by more than round-off can explain, it locates the flips.
class FlipSearch {
 public:
  FlipSearch(CrossingFunction& g, Test test, Interval span, const SearchLimits& limits)
      : g_(g),
        test_(test),
        span_(span),
        limits_(limits),
        cells_(cellsPerSearch + limits.spareWork / 2 / g.cost()) {}

  std::optional<Flips> run() {
    for (double start = span_.least; start <= span_.most && !hasTooMany_;) {
      const double next = g_.enterPiece(start);
      searchPiece({start, next > span_.most ? span_.most : justBefore(next)});
      start = next;
    }
    if (hasTooMany_) return std::nullopt;
    return std::move(flips_);
  }

  double workLeft() const { return std::max(cells_, 0.0) * g_.cost(); }

 private:
  /// NaN has the state that a comparison gives it; for floor, one below all others.
  double stateOf(double g) const {
    if (test_ == Test::Floor) return std::isnan(g) ? -infinity : std::floor(g);
    return (test_ == Test::Positive ? g > 0 : g >= 0) ? 1 : 0;
  }

  Interval statesNear(double g, double distance) const {
    if (!std::isfinite(g)) return exactly(stateOf(g));
    return {stateOf(g - distance), stateOf(g + distance)};
  }

  std::optional<double> onlyState(const Enclosure& g) const {
    if (g.isNaN) return stateOf(NAN);
    const double least = stateOf(g.mayBeNaN ? NAN : g.value.least);
    return least == stateOf(g.value.most) ? std::optional(least) : std::nullopt;
  }

  static bool isMonotone(const Enclosure& g) {
    return !g.mayBeNaN && (g.slope.least >= 0 || g.slope.most <= 0);
  }

  void searchPiece(Interval piece) {
    if (test_ == Test::Zero || test_ == Test::NotZero) {
      // Tests g at the golden section, which is unlikely to be an isolated root.
      const double inside = 0.6180339887498949 * piece.least + 0.3819660112501051 * piece.most;
      const bool isZero = g_(std::clamp(inside, piece.least, piece.most)) == 0;
      record(piece.least, isZero == (test_ == Test::Zero) ? 1 : 0);
      return;
    }
    const Enclosure whole = g_.over(piece);
    if (const auto state = onlyState(whole)) {
      record(piece.least, *state);
      return;
    }
    cells_ += cellsPerPiece;
    int probes = 512;
    const bool isSingular = isEndless(whole) && holdsSingularity(piece, 48, probes);
    narrowest_ =
        isSingular ? piece.most / cellsOfSingularPiece - piece.least / cellsOfSingularPiece : 0;
    anchor_ = {piece.least, g_(piece.least)};
    record(piece.least, stateOf(anchor_.g));
    searchCell(piece, whole);
    const Point end{piece.most, g_(piece.most)};
    visit(end, exactly(stateOf(end.g)));
  }

  bool isEndless(const Enclosure& g) const {
    return !g.isNaN && (g.mayOscillateForever || (test_ == Test::Floor && !g.value.isBounded()));
  }

  /// Whether the flips may be endless even in a cell `depth` halvings smaller.
  bool holdsSingularity(Interval cell, int depth, int& probes) {
    if (!isEndless(g_.over(cell))) return false;
    if (depth == 0 || --probes <= 0) return true;
    const double middle = std::clamp(middleOf(cell), cell.least, cell.most);
    return holdsSingularity({cell.least, middle}, depth - 1, probes) ||
           holdsSingularity({middle, cell.most}, depth - 1, probes);
  }

  void searchCell(Interval cell, const Enclosure& g) {
    if (hasTooMany_ || onlyState(g) || (isMonotone(g) && narrowest_ == 0)) return;
    const double middle = middleOf(cell);
    if (middle <= cell.least || middle >= cell.most) return;
    if (cells_ <= 0 || cell.most - cell.least <= narrowest_) return;
    --cells_;

    const Rounded centre = g_.withRoundOff(middle);
    // The bound on the round-off of g is never zero, so that an exact tangency is no flip either.
    const double noise = Limits::epsilon() * centre.bound + Limits::min();
    const Interval states = statesNear(centre.value, noise);
    noisyCells_ = states.least == states.most && std::isfinite(centre.value) ? 0 : noisyCells_ + 1;
    // By the mean value theorem, g stays within `reach` of its value at the middle.
    const double reach = g.slope.magnitude() * std::max(middle - cell.least, cell.most - middle);
    const Interval reached = statesNear(centre.value, reach + noise);
    const bool isSettled = !g.mayBeNaN && std::isfinite(centre.value) && std::isfinite(reach) &&
                           (reached.least == reached.most || reach <= noise);
    const bool splits = !isSettled && noisyCells_ <= mostNoisyCells;

    if (splits) searchCell({cell.least, middle}, g_.over({cell.least, middle}));
    visit({middle, centre.value}, states);
    if (splits) searchCell({middle, cell.most}, g_.over({middle, cell.most}));
  }

  /// Records the flips up to `point`, whose state is one of `states` whatever the round-off.
  void visit(Point point, Interval states) {
    const double levels = std::max(states.least - state(), state() - states.most);
    const bool isCountable = narrowest_ == 0 && std::isfinite(levels);
    if (isCountable && levels > static_cast<double>(limits_.mostFlips) + 2) hasTooMany_ = true;
    while (!states.has(state()) && !hasTooMany_) {
      anchor_ = firstFlip(anchor_, point);
      const double t = anchor_.t;
      if (narrowest_ > 0) anchor_ = point;
      record(t, stateOf(anchor_.g));
    }
    if (stateOf(point.g) == state()) anchor_ = point;
  }

  /// Narrows a bracket to neighbouring doubles, and returns the later one.
  Point firstFlip(Point early, Point late) {
    const double level = test_ != Test::Floor ? 0 : late.g > early.g ? state() + 1 : state();
    Details::narrowBracket({early.t, early.g - level}, {late.t, late.g - level}, 0, [&](double t) {
      const Point point{t, g_(t)};
      const bool hasFlipped = stateOf(point.g) != state();
      if (hasFlipped) late = point;
      return Details::BracketTrial{point.g - level, hasFlipped};
    });
    return late;
  }

  double state() const { return flips_.states.back(); }

  void record(double t, double newState) {
    if (flips_.states.empty()) flips_.states.push_back(newState);
    if (newState == state()) return;
    // Flips at neighbouring doubles, as of mod(t, 1) > 0, may be one switch.
    followsClosely_ =
        !followsClosely_ && !flips_.times.empty() && flips_.times.back() == justBefore(t);
    flips_.times.push_back(t);
    flips_.states.push_back(newState);
    if (followsClosely_) return;
    cells_ += cellsPerFlip;
    const double share = (t - span_.least) / (span_.most - span_.least);
    const double allowed = 4 * share * static_cast<double>(limits_.mostFlips);
    hasTooMany_ =
        ++count_ > limits_.mostFlips ||
        (limits_.extrapolates && count_ >= flipsForARate && static_cast<double>(count_) > allowed);
  }

  CrossingFunction& g_;
  Test test_;
  Interval span_;
  SearchLimits limits_;
  double cells_;          ///< How many more may be split.
  double narrowest_ = 0;  ///< The width below which cells of this piece are not split.
  int noisyCells_ = 0;
  Point anchor_;  ///< The latest point known to have the current state.
  Flips flips_;
  Index count_ = 0;
  bool followsClosely_ = false;
  bool hasTooMany_ = false;
};

}  // namespace

std::optional<Flips> findFlips(CrossingFunction& g, Test test, Interval span,
                               SearchLimits& limits) {
  FlipSearch search(g, test, span, limits);
  std::optional<Flips> flips = search.run();
  limits.spareWork = std::min(limits.spareWork, limits.spareWork / 2 + search.workLeft());
  return flips;
}

}  // namespace TimeSchur::Expressions

#include "expressions/TimeSchur_Switches.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "TimeSchur_InvalidInput.hpp"
#include "expressions/TimeSchur_Derivatives.hpp"
#include "expressions/TimeSchur_FlipSearch.hpp"
#include "expressions/TimeSchur_Ordinals.hpp"
#include "expressions/TimeSchur_Uses.hpp"

namespace TimeSchur::Expressions {
namespace {

using Times = std::vector<double>;

/// The operations that all searches together may spend on bisection that finds nothing.
constexpr double spareWork = 6e7;

/// Whether x is a decimal of at most 15 digits and 22 places. Printing it would take too long.
bool isShortDecimal(double x) {
  constexpr double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                               1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                               1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  const double scale = *std::lower_bound(powers, std::end(powers) - 1, 1e14 / std::abs(x));
  return std::nearbyint(x * scale) / scale == x;
}

Times united(const Times& a, const Times& b) {
  Times all;
  all.reserve(a.size() + b.size());
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(all));
  return all;
}

/// p + q + 1e-12 |p| for a sum p + q. Where the two cancel for long, as those of synchronized
/// states do, the sign of the sum is noise. A kink need not be located so closely.
NodeId offRoundOff(Graph& graph, NodeId sum) {
  const Node node = graph[sum];
  if (node.operation != Operation::Add) return sum;
  const NodeId size = graph.apply(Operation::Abs, node.operands[0]);
  return graph.add(sum, graph.multiply(graph.constant(1e-12), size));
}

/// Times must not decrease.
double sizeAt(CrossingFunction& g, double t) {
  g.enterPiece(t);
  return std::abs(g(t));
}

/// Adds the `top` of a pulse, and of the times that halve the way there from either end of
/// `around`, those on its flanks. One step from its foot to its top can deceive an error estimate.
void markPeak(CrossingFunction& pulse, Interval around, double top, double peak, Times& marks) {
  constexpr int halvings = 40;
  Times times, sizes;
  for (int k = 0; k < halvings; ++k) times.push_back(top - std::ldexp(top - around.least, -k));
  times.push_back(top);
  for (int k = halvings; k-- > 0;) times.push_back(top + std::ldexp(around.most - top, -k));
  for (const double t : times) sizes.push_back(sizeAt(pulse, t));
  for (int k = 0; k <= 2 * halvings; ++k) {
    const bool isMarked =
        k == halvings || (sizes[k] < peak / 2 && sizes[k < halvings ? k + 1 : k - 1] > 1e-3 * peak);
    if (isMarked && (marks.empty() || times[k] > marks.back())) marks.push_back(times[k]);
  }
}

/// Finds the flips of each discrete node, after those of its operands.
class SwitchFinder {
 public:
  SwitchFinder(const Graph& graph, const std::vector<InputShape>& inputs, Interval span, Index most)
      : graph_(graph), inputs_(inputs), span_(span), limits_{most, false, spareWork} {
    for (NodeId id = 0; id < graph.size(); ++id) {
      const double value = graph.valueOf(id).value_or(0);
      if (std::isnormal(value)) constants_.push_back(std::abs(value));
    }
    std::sort(constants_.begin(), constants_.end());
  }

  void examine(NodeId id, const Use& use) {
    const Node node = graph_[id];
    const auto [a, b, c] = node.operands;
    if (isOrdering(node)) {
      const Test test = node.operation == Operation::Less ? Test::Positive : Test::NotNegative;
      if (use.isBeyondMinMax) {
        known_.values[id] = findJumps(test, b, a);
      } else {
        findKinks(id, test, b, a);
      }
    } else if (node.operation == Operation::Equal) {
      known_.values[id] = findJumps(Test::Zero, b, a);
    } else if (node.operation == Operation::Floor) {
      known_.values[id] = findJumps(Test::Floor, a, noNode);
    } else {
      if (node.operation == Operation::Abs) findKinks(id, Test::NotNegative, a, noNode);
      if (node.operation == Operation::Measured)
        usedInputs_.push_back(static_cast<std::size_t>(node.number));
      if (use.isCondition) known_.truths[id] = findJumps(Test::NotZero, id, noNode);
    }
  }

  /// A peak is narrow if the pulse falls to a quarter of it within a quarter of the way to the next
  /// turning point. Steps may grow beside such a peak until it falls between their stages.
  void findPeaks(const Pulse& pulse) {
    CrossingFunction value(graph_, pulse.value, noNode, known_, inputs_, span_);
    const bool isOnePiece = value.enterPiece(span_.least) > span_.most;
    const Interval sizes = absolute(value.over(span_).value);
    if (isOnePiece && sizes.most <= 4 * sizes.least) return;
    limits_.extrapolates = true;
    const std::optional<Flips> flips = search(Test::NotNegative, pulse.slope, noNode);
    if (!flips) return;
    const Times turns = reportedTimes(*flips);
    Times& marks = peaks_.emplace_back();
    CrossingFunction onFlanks = value;
    for (std::size_t k = 0; k < turns.size(); ++k) {
      const double t = turns[k];
      const double from = 0.75 * t + 0.25 * (k > 0 ? turns[k - 1] : span_.least);
      const double to = 0.75 * t + 0.25 * (k + 1 < turns.size() ? turns[k + 1] : span_.most);
      const double before = sizeAt(value, from), peak = sizeAt(value, t), after = sizeAt(value, to);
      if (peak > 4 * std::min(before, after)) markPeak(onFlanks, {from, to}, t, peak, marks);
    }
  }

  Times times() const {
    Times all = jumps_;
    const auto addIfFits = [&](const Times& times) {
      if (Times more = united(all, times); fits(more)) all = std::move(more);
    };
    for (const auto& kinks : known_.kinks) addIfFits(reportedTimes(kinks.second));
    for (const Times& peaks : peaks_) addIfFits(peaks);
    for (const std::size_t k : usedInputs_) all = united(all, inputs_.at(k).rows);
    return all;
  }

 private:
  /// Ranks a time for reporting: a constant of the equations, such as 1/3, first, and then a short
  /// decimal.
  int roundness(double t) const {
    const bool isConstant = std::binary_search(constants_.begin(), constants_.end(), std::abs(t));
    return (isConstant ? 2 : 0) + (isShortDecimal(t) ? 1 : 0);
  }

  /// The time to report for each flip: the rounder of the doubles on its two sides.
  Times reportedTimes(const Flips& flips) const {
    Times times;
    times.reserve(flips.times.size());
    for (const double after : flips.times) {
      const double before = justBefore(after);
      const double time = roundness(before) > roundness(after) ? before : after;
      // Underflow, as in ceil(t/2), moves a flip at zero among the subnormal numbers.
      times.push_back(std::clamp(std::isnormal(time) ? time : 0, span_.least, span_.most));
    }
    times.erase(std::unique(times.begin(), times.end()), times.end());
    return times;
  }

  bool fits(const Times& times) const {
    return static_cast<Index>(times.size()) <= limits_.mostFlips;
  }

  std::optional<Flips> search(Test test, NodeId plus, NodeId minus) {
    CrossingFunction g(graph_, plus, minus, known_, inputs_, span_);
    // One more double at each end shows the flips at the ends.
    const Interval wider{std::max(justBefore(span_.least), std::numeric_limits<double>::lowest()),
                         std::min(justAfter(span_.most), std::numeric_limits<double>::max())};
    return findFlips(g, test, wider, limits_);
  }

  Flips findJumps(Test test, NodeId plus, NodeId minus) {
    limits_.extrapolates = false;
    std::optional<Flips> flips = search(test, plus, minus);
    if (flips) jumps_ = united(jumps_, reportedTimes(*flips));
    if (!flips || !fits(jumps_)) {
      throw InvalidInput("the equations jump more than " + std::to_string(limits_.mostFlips) +
                         " times in the time span, and each jump ends a step; raise "
                         "\"Time Step Control/Maximum Number of Time Steps\", or shorten the span");
    }
    return std::move(*flips);
  }

  void findKinks(NodeId id, Test test, NodeId plus, NodeId minus) {
    limits_.extrapolates = true;
    if (std::optional<Flips> flips = search(test, plus, minus))
      known_.kinks[id] = std::move(*flips);
  }

  const Graph& graph_;
  const std::vector<InputShape>& inputs_;
  Interval span_;
  SearchLimits limits_;
  std::vector<double> constants_;  ///< Their magnitudes, sorted.
  KnownFlips known_;
  Times jumps_;
  std::vector<Times> peaks_;
  std::vector<std::size_t> usedInputs_;
};

}  // namespace

// Only a function that flattens its argument can hide it from the steps: exp, a reciprocal, a high
// power, or tanh and its like. A kink marks the foot of the first, and the middle of the last.
std::vector<Pulse> markSmoothChanges(Graph& graph, std::vector<NodeId>& results) {
  const std::vector<Use> uses = usesOf(graph, results);
  const auto isOfTime = [&](NodeId id) {
    return graph[id].dependence == Dependence::None && !graph.valueOf(id);
  };
  std::vector<NodeId> values, arguments;
  for (NodeId id = 0; id < static_cast<NodeId>(uses.size()); ++id) {
    const Operation operation = graph[id].operation;
    const auto [a, b, c] = graph[id].operands;
    if (!uses[id].isUsed) continue;
    if (operation == Operation::Divide && isOfTime(b)) {
      values.push_back(graph.divide(graph.constant(1), b));
      arguments.push_back(b);
    }
    if (!isOfTime(id)) continue;
    if (operation == Operation::Exp || operation == Operation::Power ||
        (operation == Operation::ExpandedPower && graph.valueOf(b) >= 8.0)) {
      values.push_back(id);
      arguments.push_back(isOfTime(a) ? a : b);
    }
    for (const double depth : {4, 16}) {
      if (operation == Operation::Exp)
        results.push_back(graph.apply(Operation::Abs, graph.add(a, graph.constant(depth))));
    }
    if (operation == Operation::Tanh || operation == Operation::Erf || operation == Operation::Atan)
      results.push_back(graph.apply(Operation::Abs, a));
  }
  std::vector<Pulse> pulses;
  if (values.empty()) return pulses;
  const std::vector<NodeId> slopes = rates(graph, arguments);
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (isOfTime(slopes[k])) pulses.push_back({values[k], slopes[k]});
  }
  return pulses;
}

std::vector<NodeId> switchingFunctions(Graph& graph, NodeId result) {
  const std::vector<Use> uses = usesOf(graph, {result});
  std::vector<NodeId> functions;
  for (NodeId id = 0; id <= result; ++id) {
    const Node node = graph[id];
    if (!uses[id].isUsed || node.dependence == Dependence::None) continue;
    const NodeId a = node.operands[0];
    if (isOrdering(node)) {
      const NodeId g = graph.subtract(node.operands[1], a);
      functions.push_back(uses[id].isBeyondMinMax ? g : offRoundOff(graph, g));
    }
    if (node.operation == Operation::Abs) functions.push_back(offRoundOff(graph, a));
    if (node.operation != Operation::Floor) continue;
    // (-1)^floor(a) (x (1 - x) + tiny), for the fraction x of a. Unlike sin(pi a), it changes its
    // sign at just the double where the floor jumps.
    const NodeId one = graph.constant(1), x = graph.subtract(a, id);
    const NodeId arch = graph.add(graph.multiply(x, graph.subtract(one, x)),
                                  graph.constant(std::numeric_limits<double>::min()));
    functions.push_back(
        graph.select(graph.modulo(id, graph.constant(2)), graph.negate(arch), arch));
  }
  if (!functions.empty()) functions.push_back(result);
  return functions;
}

std::vector<double> switchTimes(const Graph& graph, const std::vector<NodeId>& results,
                                const std::vector<InputShape>& inputs, double from, double to,
                                Index most, const std::vector<Pulse>& pulses) {
  std::vector<NodeId> used = results;
  for (const Pulse& pulse : pulses) used.push_back(pulse.slope);
  const std::vector<Use> uses = usesOf(graph, used);
  SwitchFinder finder(graph, inputs, {from, to}, most);
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (uses[id].isUsed && graph[id].dependence == Dependence::None) finder.examine(id, uses[id]);
  }
  for (const Pulse& pulse : pulses) finder.findPeaks(pulse);
  return finder.times();
}

}  // namespace TimeSchur::Expressions

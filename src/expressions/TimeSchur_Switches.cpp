#include "expressions/TimeSchur_Switches.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "TimeSchur_InvalidInput.hpp"
#include "expressions/TimeSchur_FlipSearch.hpp"
#include "expressions/TimeSchur_Ordinals.hpp"

namespace TimeSchur::Expressions {
namespace {

using Times = std::vector<double>;

/// The operations that all searches together may spend on bisection that finds nothing.
constexpr double spareWork = 6e7;

struct Use {
  bool isUsed = false;
  bool isCondition = false;
  bool isBeyondMinMax = false;  ///< Used other than as the condition of a min or max.
};

bool isOrdering(const Node& node) {
  return node.operation == Operation::Less || node.operation == Operation::LessEqual;
}

/// Whether a choice takes one of the two values that it compares, which makes it continuous.
bool isMinMax(const Graph& graph, const Node& choice) {
  const auto [condition, b, c] = choice.operands;
  const Node test = graph[condition];
  return isOrdering(test) && std::minmax(b, c) == std::minmax(test.operands[0], test.operands[1]);
}

std::vector<Use> usesOf(const Graph& graph, const std::vector<NodeId>& results) {
  std::vector<Use> uses(graph.size());
  for (const NodeId result : results) uses[result] = {true, false, true};
  for (NodeId id = graph.size() - 1; id >= 0; --id) {
    const Node node = graph[id];
    for (int k = 0; k < 3 && uses[id].isUsed && node.operands[k] != noNode; ++k) {
      Use& use = uses[node.operands[k]];
      const bool isCondition = k == 0 && node.operation == Operation::Select;
      use.isUsed = true;
      use.isCondition |= isCondition;
      use.isBeyondMinMax |= !(isCondition && isMinMax(graph, node));
    }
  }
  return uses;
}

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

  Times times() const {
    Times all = jumps_;
    for (const auto& kinks : known_.kinks) {
      Times more = united(all, reportedTimes(kinks.second));
      if (fits(more)) all = std::move(more);
    }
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
  std::vector<std::size_t> usedInputs_;
};

}  // namespace

std::vector<double> switchTimes(const Graph& graph, const std::vector<NodeId>& results,
                                const std::vector<InputShape>& inputs, double from, double to,
                                Index most) {
  const std::vector<Use> uses = usesOf(graph, results);
  SwitchFinder finder(graph, inputs, {from, to}, most);
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (uses[id].isUsed && graph[id].dependence == Dependence::None) finder.examine(id, uses[id]);
  }
  return finder.times();
}

}  // namespace TimeSchur::Expressions

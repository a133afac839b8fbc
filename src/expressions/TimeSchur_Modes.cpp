#include "expressions/TimeSchur_Modes.hpp"

#include <cmath>
#include <limits>
#include <set>

#include "expressions/TimeSchur_Cancellations.hpp"
#include "expressions/TimeSchur_Functions.hpp"
#include "expressions/TimeSchur_Sliding.hpp"
#include "expressions/TimeSchur_Uses.hpp"

namespace TimeSchur::Expressions {
namespace {

/// What a node depends on, as bits.
enum Source : unsigned { OfTime = 1, OfParameter = 2, OfHeldState = 4, OfMovingState = 8 };

std::vector<unsigned> sourcesOf(const Graph& graph, const SystemNodes& system) {
  std::vector<unsigned> sources(graph.size(), 0);
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node node = graph[id];
    const auto variable = static_cast<std::size_t>(node.number - 1);
    if (node.operation == Operation::Measured) sources[id] = OfTime;
    if (node.operation == Operation::Input) {
      sources[id] = node.number == 0                                               ? OfTime
                    : variable >= system.slopes.size()                             ? OfParameter
                    : system.mass.empty() && graph.isZero(system.slopes[variable]) ? OfHeldState
                                                                                   : OfMovingState;
    }
    for (const NodeId operand : node.operands)
      sources[id] |= operand != noNode ? sources[operand] : 0;
  }
  return sources;
}

bool hasLimitedDomain(const Graph& graph, const Node& node) {
  const Operation f = node.operation;
  if (f == Operation::ExpandedPower) return std::fmod(graph[node.operands[1]].number, 1) != 0;
  return f == Operation::Sqrt || f == Operation::Power || f == Operation::Log ||
         f == Operation::Log10 || f == Operation::Log1p || f == Operation::Asin ||
         f == Operation::Acos;
}

/// The kinks of a field, as in a limiter, are so many that each step would end on one, and error
/// control passes them faster. So of more than this many, only those get a mode that lie in a
/// quadrature, where nothing else shows them.
constexpr int mostKinks = 100;

bool isKink(const Node& node, const Use& use) {
  return node.operation == Operation::Abs || (isOrdering(node) && !use.isBeyondMinMax);
}

std::vector<bool> kinksOfField(Graph& graph, const SystemNodes& system,
                               const std::vector<Use>& uses) {
  std::vector<NodeId> fedBack;
  for (int i = 0; i < static_cast<int>(system.slopes.size()); ++i) {
    const auto variable = static_cast<std::size_t>(graph.variable(i));
    if (variable < uses.size() && uses[variable].isUsed) fedBack.push_back(system.slopes[i]);
  }
  const std::vector<Use> own = usesOf(graph, fedBack);
  std::vector<bool> kinks(uses.size());
  for (NodeId id = 0; id < static_cast<NodeId>(uses.size()); ++id)
    kinks[id] =
        own[id].isUsed && graph[id].dependence != Dependence::None && isKink(graph[id], uses[id]);
  if (std::count(kinks.begin(), kinks.end(), true) <= mostKinks) kinks.assign(uses.size(), false);
  return kinks;
}

class Freezer {
 public:
  Freezer(Graph& graph, const SystemNodes& system)
      : graph_(graph),
        system_(system),
        uses_(usesOf(graph, system.slopes)),
        sources_(sourcesOf(graph, system)),
        sizes_(graph) {}

  Modes run() {
    const auto count = static_cast<NodeId>(uses_.size());
    const std::vector<bool> isLeftOut = kinksOfField(graph_, system_, uses_);
    for (NodeId id = 0; id < count; ++id) {
      if (uses_[id].isUsed && !isLeftOut[id]) findSurface(id);
    }
    if (modes_.surfaces.empty()) return {{}, {}, system_.slopes, {}, {}};
    frozen_.resize(count);
    mayBeNaN_.resize(count);
    for (NodeId id = 0; id < count; ++id) frozen_[id] = uses_[id].isUsed ? freeze(id) : id;
    for (const NodeId slope : system_.slopes) modes_.slopes.push_back(frozen_[slope]);

    std::vector<Margins> margins;
    for (Surface& surface : modes_.surfaces) margins.push_back(marginsOf(surface));
    followSliding(graph_, system_, sizes_, modes_, margins);
    listValues(margins);
    return std::move(modes_);
  }

 private:
  /// The surface of a node, whose own g is that of the surface times `sign`.
  struct Place {
    int surface;
    double sign;
  };

  NodeId number(double value) { return graph_.constant(value); }
  NodeId less(NodeId a, NodeId b) { return graph_.apply(Operation::Less, a, b); }

  /// Conditions whose g differ by a factor share a surface, as the two in sign(v) must.
  void findSurface(NodeId id) {
    const Node node = graph_[id];
    const Operation operation = node.operation;
    const auto [a, b, c] = node.operands;
    // x / abs(x) jumps.
    if (operation == Operation::Divide && graph_[b].operation == Operation::Abs &&
        places_.count(b) > 0)
      modes_.surfaces[places_[b].surface].kind = Surface::Kind::Jump;
    if (!isOrdering(node) && operation != Operation::Abs && operation != Operation::Floor &&
        operation != Operation::Atan2)
      return;
    const Surface::Kind kind = operation == Operation::Floor ? Surface::Kind::Floor
                               : isKink(node, uses_[id])     ? Surface::Kind::Kink
                                                             : Surface::Kind::Jump;
    const unsigned from = operation == Operation::Atan2 ? sources_[a] : sources_[id];
    const bool withState =
        (from & OfMovingState) != 0 || ((from & OfTime) != 0 && (from & OfHeldState) != 0);
    if (!withState && (kind == Surface::Kind::Kink || from != (OfTime | OfParameter))) return;

    const NodeId g = isOrdering(node) ? graph_.subtract(a, b) : a;
    Terms terms = kind == Surface::Kind::Floor ? Terms{{id, 1.0}} : termsOf(graph_, g);
    const double scale = terms.rbegin()->second;
    if (!std::isnormal(scale) || !std::isfinite(terms.begin()->second)) return;
    for (auto& term : terms) term.second /= scale;
    const int next = static_cast<int>(modes_.surfaces.size());
    const auto [known, isNew] =
        byTerms_.try_emplace({kind == Surface::Kind::Floor, terms}, Place{next, scale});
    if (isNew)
      modes_.surfaces.push_back({kind, withState, g, graph_.variable(system_.variables + next)});
    if (kind == Surface::Kind::Jump) modes_.surfaces[known->second.surface].kind = kind;
    places_[id] = {known->second.surface, std::copysign(1.0, scale * known->second.sign)};
  }

  NodeId freeze(NodeId id) {
    const Node node = graph_[id];
    std::array<NodeId, 3> operands = node.operands;
    const bool isLimited = hasLimitedDomain(graph_, node);
    mayBeNaN_[id] = isLimited;
    for (NodeId& operand : operands) {
      if (operand == noNode) continue;
      mayBeNaN_[id] = mayBeNaN_[id] || mayBeNaN_[operand];
      operand = frozen_[operand];
    }
    const auto [a, b, c] = operands;
    const auto place = places_.find(id);
    if (place == places_.end()) {
      if (node.operation == Operation::Remainder && c != node.operands[2])
        return graph_.subtract(a, graph_.multiply(b, c));
      const NodeId own = graph_.withOperands(id, operands);
      // Past its surface a mode may leave a domain, as that of sqrt(max(x, 0)) does.
      const bool mayLeave = a != node.operands[0] &&
                            (isLimited || (node.operation == Operation::Select && mayBeNaN_[id]));
      return mayLeave ? graph_.select(graph_.apply(Operation::Equal, own, own), own, id) : own;
    }

    Surface& surface = modes_.surfaces[place->second.surface];
    if (surface.g == noNode) surface.g = isOrdering(node) ? graph_.subtract(a, b) : a;
    if (surface.kind == Surface::Kind::Floor) return ceiling(graph_, surface.mode, noNode);
    // On a kink either side will do, so the state chooses as it leaves.
    const NodeId side = graph_.multiply(number(place->second.sign),
                                        surface.kind == Surface::Kind::Kink
                                            ? graph_.select(surface.mode, surface.mode, surface.g)
                                            : surface.mode);
    if (isOrdering(node)) return graph_.apply(node.operation, side, number(0));
    if (node.operation == Operation::Abs)
      return graph_.select(less(side, number(0)), graph_.negate(a), a);
    // atan2 goes on past its branch cut.
    const NodeId turns = graph_.subtract(less(a, number(0)), less(side, number(0)));
    return graph_.add(
        graph_.withOperands(id, operands),
        graph_.select(less(b, number(0)), graph_.multiply(number(2 * M_PI), turns), number(0)));
  }

  /// Also adds its mode, and what it has as a jump.
  Margins marginsOf(Surface& surface) {
    const NodeId g = surface.g, mode = surface.mode, size = surface.size = sizes_.of(g);
    if (surface.kind == Surface::Kind::Floor) {
      modes_.modes.push_back(graph_.apply(Operation::Floor, surface.live));
      const NodeId below =
          graph_.add(graph_.subtract(g, mode), number(std::numeric_limits<double>::min()));
      const NodeId above = graph_.subtract(graph_.add(mode, number(1)), g),
                   falls = less(below, above);
      surface.inside = graph_.select(falls, below, above);
      surface.beyond = graph_.add(mode, graph_.select(falls, number(-1), number(1)));
      return {{below, size}, {above, size}};
    }
    // Every comparison with NaN is false, and so is every one with its mode.
    const NodeId isNumber = graph_.apply(Operation::Equal, surface.live, surface.live);
    modes_.modes.push_back(
        graph_.select(isNumber, signOf(graph_, surface.live, noNode), surface.live));
    const NodeId inside = graph_.multiply(mode, g);
    surface.inside = graph_.select(mode, inside, number(NAN));
    surface.beyond = graph_.negate(mode);
    return {{graph_.select(mode, inside, graph_.negate(graph_.apply(Operation::Abs, g))), size}};
  }

  /// A wave's argument counts as it is. A function that flattens its argument counts by the
  /// logarithm of that, so that steps close in on a pulse or an edge as it comes near.
  std::vector<NodeId> paces() {
    std::vector<NodeId> watched, found;
    for (const Surface& surface : modes_.surfaces) watched.push_back(surface.g);
    const std::vector<Use> uses = usesOf(graph_, watched);
    for (NodeId id = 0; id < static_cast<NodeId>(uses.size()); ++id) {
      const Operation f = graph_[id].operation;
      const auto [a, b, c] = graph_[id].operands;
      if (!uses[id].isUsed) continue;
      if (f == Operation::Sin || f == Operation::Cos || f == Operation::Tan) found.push_back(a);
      if (f == Operation::Divide && graph_[b].dependence == Dependence::Nonlinear)
        found.push_back(graph_.apply(Operation::Log, graph_.apply(Operation::Abs, b)));
      if (f == Operation::Exp || f == Operation::Tanh || f == Operation::Erf ||
          f == Operation::Atan) {
        const NodeId far = graph_.apply(Operation::Log1p, graph_.apply(Operation::Abs, a));
        found.push_back(graph_.select(less(a, number(0)), graph_.negate(far), far));
      }
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

  void listValues(const std::vector<Margins>& margins) {
    std::vector<NodeId>& values = modes_.values;
    std::vector<NodeId> sizes;
    for (const bool ofKinks : {false, true}) {
      modes_.counts.jumps = static_cast<int>(values.size());
      for (std::size_t k = 0; k < margins.size(); ++k) {
        if ((modes_.surfaces[k].kind == Surface::Kind::Kink) != ofKinks) continue;
        for (const Margin& margin : margins[k])
          values.push_back(margin.value), sizes.push_back(margin.size);
      }
    }
    const std::vector<NodeId> own = paces();
    modes_.counts = {static_cast<int>(margins.size()), static_cast<int>(values.size()),
                     modes_.counts.jumps, static_cast<int>(own.size())};
    values.insert(values.end(), sizes.begin(), sizes.end());
    values.insert(values.end(), own.begin(), own.end());
  }

  Graph& graph_;
  const SystemNodes& system_;
  // Of the nodes as they were written.
  std::vector<Use> uses_;
  std::vector<unsigned> sources_;
  std::vector<NodeId> frozen_;
  std::vector<bool> mayBeNaN_;
  std::unordered_map<NodeId, Place> places_;

  std::map<std::pair<bool, Terms>, Place> byTerms_;
  TermSizes sizes_;
  Modes modes_;
};

}  // namespace

Modes freezeConditions(Graph& graph, const SystemNodes& system) {
  return Freezer(graph, system).run();
}

NodeId TermSizes::of(NodeId id) {
  // In the order of the graph, since a long sum is too deep for recursion.
  std::set<NodeId> unknown;
  for (std::vector<NodeId> pending{id}; !pending.empty();) {
    const NodeId next = pending.back();
    pending.pop_back();
    if (next == noNode || known_.count(next) > 0 || !unknown.insert(next).second) continue;
    const std::array<NodeId, 3> operands = graph_[next].operands;
    pending.insert(pending.end(), operands.begin(), operands.end());
  }
  for (const NodeId own : unknown) {
    const Operation f = graph_[own].operation;
    const auto [a, b, c] = graph_[own].operands;
    const auto carried = [&](NodeId by, NodeId of) {
      return graph_.multiply(graph_.apply(Operation::Abs, by), known_.at(of));
    };
    known_[own] =
        f == Operation::Add ? graph_.add(known_.at(a), known_.at(b))
        : f == Operation::Multiply
            ? graph_.add(carried(a, b), graph_.valueOf(a) ? graph_.constant(0) : carried(b, a))
        : f == Operation::Divide ? graph_.divide(known_.at(a), graph_.apply(Operation::Abs, b))
        : f == Operation::Select ? graph_.select(a, known_.at(b), known_.at(c))
        : f == Operation::Sin || f == Operation::Cos ? graph_.constant(1)
                                                     : graph_.apply(Operation::Abs, own);
  }
  return known_.at(id);
}

}  // namespace TimeSchur::Expressions

#include "expressions/TimeSchur_Cancellations.hpp"

#include <cmath>
#include <limits>
#include <map>

namespace TimeSchur::Expressions {
namespace {

/// How many nodes of a product or a sum are looked into, which keeps parsing linear in time.
constexpr int mostVisits = 64;

struct Factor {
  NodeId node;
  bool divides;
};
using Factors = std::vector<Factor>;

/// Splits products, quotients and whole powers among `factors` into their own factors.
Factors flattened(const Graph& graph, Factors factors) {
  int visits = 0;
  for (std::size_t i = 0; i < factors.size() && visits < mostVisits; ++visits) {
    const Node node = graph[factors[i].node];
    const auto [a, b, c] = node.operands;
    if (node.operation == Operation::Multiply || node.operation == Operation::Divide) {
      factors[i].node = a;
      factors.push_back({b, factors[i].divides != (node.operation == Operation::Divide)});
    } else if (node.operation == Operation::ExpandedPower && std::fmod(graph[b].number, 1) == 0) {
      factors[i].node = c;
    } else {
      ++i;
    }
  }
  return factors;
}

/// The constant c for which a = c b to round-off, if there is one and neither is a constant.
std::optional<double> ratioOf(const Graph& graph, NodeId a, NodeId b) {
  constexpr double tolerance = 8 * std::numeric_limits<double>::epsilon();
  const Terms above = termsOf(graph, a), below = termsOf(graph, b);
  if (above.size() < 2 || above.size() != below.size()) return std::nullopt;
  const double ratio = above.rbegin()->second / below.rbegin()->second;
  if (!std::isnormal(ratio)) return std::nullopt;
  for (auto x = above.begin(), y = below.begin(); x != above.end(); ++x, ++y) {
    const bool agrees = std::abs(x->second - ratio * y->second) <= tolerance * std::abs(x->second);
    if (x->first != y->first || !agrees) return std::nullopt;
  }
  return ratio;
}

/// Replaces a factor c g of the numerator by c, and tells whether there was one.
bool divideOut(Graph& graph, Factors& factors, NodeId g) {
  for (Factor& factor : factors) {
    const auto ratio = factor.divides ? std::nullopt : ratioOf(graph, factor.node, g);
    if (!ratio) continue;
    factor.node = graph.constant(*ratio);
    return true;
  }
  return false;
}

/// Writes factors[k] = 1 / expm1(z) as B(z) / z, if the numerator cancels some factor of z.
bool cancel(Graph& graph, Factors& factors, std::size_t k) {
  if (!factors[k].divides || graph[factors[k].node].operation != Operation::Expm1) return false;
  const NodeId z = graph[factors[k].node].operands[0];
  const Factors parts = flattened(graph, {{z, true}});
  Factors rest;
  for (const Factor& part : parts) {
    if (!part.divides || !divideOut(graph, factors, part.node)) rest.push_back(part);
  }
  if (rest.size() == parts.size()) return false;
  factors[k] = {graph.apply(Operation::Bernoulli, z), false};
  factors.insert(factors.end(), rest.begin(), rest.end());
  return true;
}

/// The product of `given` with its removable singularities removed; nothing if it has none.
std::optional<NodeId> withoutSingularity(Graph& graph, const Factors& given) {
  Factors factors = flattened(graph, given);
  bool hasCancelled = false;
  const std::size_t count = factors.size();
  for (std::size_t k = 0; k < count; ++k) hasCancelled |= cancel(graph, factors, k);
  if (!hasCancelled) return std::nullopt;

  double scale = 1;
  NodeId above = graph.constant(1), below = above;
  for (const auto& [node, divides] : factors) {
    if (const auto value = graph.valueOf(node)) {
      scale = divides ? scale / *value : scale * *value;
    } else {
      NodeId& side = divides ? below : above;
      side = graph.multiply(side, node);
    }
  }
  if (!std::isnormal(scale)) return std::nullopt;
  return graph.divide(graph.multiply(graph.constant(scale), above), below);
}

}  // namespace

Terms termsOf(const Graph& graph, NodeId sum) {
  Terms terms{{noNode, 0.0}};
  std::vector<std::pair<NodeId, double>> pending{{sum, 1.0}};
  for (int visits = 0; !pending.empty(); ++visits) {
    const auto [id, weight] = pending.back();
    pending.pop_back();
    const Node node = graph[id];
    const auto [a, b, c] = node.operands;
    const Operation operation = visits < mostVisits ? node.operation : Operation::Input;
    if (operation == Operation::Constant) {
      terms[noNode] += weight * node.number;
    } else if (operation == Operation::Add) {
      pending.insert(pending.end(), {{a, weight}, {b, weight}});
    } else if (operation == Operation::Multiply && graph.valueOf(a)) {
      pending.emplace_back(b, weight * graph[a].number);
    } else if (operation == Operation::Divide && graph.valueOf(b)) {
      pending.emplace_back(a, weight / graph[b].number);
    } else {
      terms[id] += weight;
    }
  }
  return terms;
}

NodeId stableSum(Graph& graph, NodeId a, NodeId b) {
  if (graph.valueOf(a)) std::swap(a, b);
  const Node term = graph[a];
  const bool isScaled = term.operation == Operation::Multiply && graph.valueOf(term.operands[0]);
  const double scale = isScaled ? graph[term.operands[0]].number : 1;
  const NodeId exponential = isScaled ? term.operands[1] : a;
  if (graph[exponential].operation != Operation::Exp || graph.valueOf(b) != -scale) {
    return graph.add(a, b);
  }
  const NodeId expm1 = graph.apply(Operation::Expm1, graph[exponential].operands[0], exponential);
  return graph.multiply(graph.constant(scale), expm1);
}

NodeId stableProduct(Graph& graph, NodeId a, NodeId b) {
  const auto stable = withoutSingularity(graph, {{a, false}, {b, false}});
  return stable ? *stable : graph.multiply(a, b);
}

NodeId stableQuotient(Graph& graph, NodeId a, NodeId b) {
  const auto stable = withoutSingularity(graph, {{b, true}, {a, false}});
  return stable ? *stable : graph.divide(a, b);
}

NodeId stableLog(Graph& graph, NodeId a) {
  const Node sum = graph[a];
  for (int k = 0; k < 2 && sum.operation == Operation::Add; ++k) {
    if (graph.valueOf(sum.operands[k]) == 1.0)
      return graph.apply(Operation::Log1p, sum.operands[1 - k]);
  }
  return graph.apply(Operation::Log, a);
}

}  // namespace TimeSchur::Expressions

#include "expressions/TimeSchur_Derivatives.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <stdexcept>
#include <unordered_map>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "sparse/TimeSchur_SparseMatrix.hpp"

namespace TimeSchur::Expressions {
namespace {

/// Forward differentiation by one variable. The reverse mode would multiply the untaken branch of
/// a choice by zero, which leaves a NaN there a NaN.
class Differentiator {
 public:
  Differentiator(Graph& graph, const std::vector<NodeId>& functions)
      : graph_(graph),
        zero_(graph.constant(0)),
        one_(graph.constant(1)),
        slopes_(graph.size(), zero_) {
    std::vector<bool> isUsed(graph.size(), false);
    for (const NodeId function : functions) isUsed[function] = true;
    for (NodeId id = graph.size() - 1; id >= 0; --id) {
      for (const NodeId operand : graph[id].operands) {
        if (isUsed[id] && operand != noNode) isUsed[operand] = true;
      }
    }
    Details::SparsePattern operands;
    for (NodeId id = 0; id < graph.size(); ++id) {
      for (const NodeId operand : graph[id].operands) {
        if (isUsed[id] && operand != noNode) operands.indices.push_back(operand);
      }
      operands.endRow();
    }
    users_ = transposeOf(operands, graph.size());
  }

  /// The nodes that depend on `variable`, whose derivatives slopeOf() then gives. In a large system
  /// they are few, and no others are visited.
  const std::vector<NodeId>& differentiateBy(NodeId variable) {
    for (const NodeId id : reached_) slopes_[id] = zero_;
    reached_.clear();
    std::priority_queue<NodeId, std::vector<NodeId>, std::greater<>> waiting;
    if (variable < users_.rows()) waiting.push(variable);
    for (NodeId last = noNode; !waiting.empty();) {
      const NodeId id = waiting.top();
      waiting.pop();
      if (id == std::exchange(last, id)) continue;
      slopes_[id] = id == variable ? one_ : slope(id);
      if (!varies(id)) continue;
      reached_.push_back(id);
      for (int k = users_.offsets[id]; k < users_.offsets[id + 1]; ++k)
        waiting.push(users_.indices[k]);
    }
    return reached_;
  }

  NodeId slopeOf(NodeId id) const { return slopes_[id]; }

 private:
  bool varies(NodeId operand) const { return operand != noNode && slopes_[operand] != zero_; }

  NodeId slope(NodeId id) {
    const Node node = graph_[id];
    const auto [a, b, c] = node.operands;
    switch (node.operation) {
      case Operation::Less:
      case Operation::LessEqual:
      case Operation::Equal:
      case Operation::Floor:
        return zero_;
      case Operation::Select:
        return graph_.select(a, slopes_[b], slopes_[c]);
      case Operation::Add:
        return graph_.add(slopes_[a], slopes_[b]);
      case Operation::Expm1:
        return slopes_[b];
      case Operation::BernoulliSlope:
        return chain(bernoulliCurvature(id), slopes_[a]);
      default:
        break;
    }
    const NodeId first = varies(a) ? chain(byFirstOperand(id), slopes_[a]) : zero_;
    return graph_.add(first, varies(b) ? chain(bySecondOperand(id), slopes_[b]) : zero_);
  }

  /// outer * inner, but zero wherever a choice makes `inner` zero: the slope of sqrt(max(x, 0)) at
  /// a negative x is not infinity times zero.
  NodeId chain(NodeId outer, NodeId inner, int depth = 0) {
    constexpr int deepestChoice = 4;
    const Node node = graph_[inner];
    if (graph_.isZero(inner)) return zero_;
    if (node.operation != Operation::Select || depth == deepestChoice) {
      return graph_.multiply(outer, inner);
    }
    const NodeId ifTrue = chain(outer, node.operands[1], depth + 1);
    return graph_.select(node.operands[0], ifTrue, chain(outer, node.operands[2], depth + 1));
  }

  NodeId byFirstOperand(NodeId id) {
    const Node node = graph_[id];
    const NodeId a = node.operands[0], b = node.operands[1];
    switch (node.operation) {
      case Operation::Multiply:
        return b;
      case Operation::Divide:
        return reciprocal(b);
      case Operation::Power:
      case Operation::ExpandedPower:
        return graph_.multiply(b, graph_.power(a, graph_.subtract(b, one_)));
      case Operation::Atan2:
        return graph_.divide(b, sumOfSquares(a, b));
      case Operation::Abs:
        return graph_.select(graph_.apply(Operation::Less, a, zero_), graph_.constant(-1), one_);
      case Operation::Sqrt:
        return graph_.divide(graph_.constant(0.5), id);
      case Operation::Exp:
        return id;
      case Operation::Log:
        return reciprocal(a);
      case Operation::Log10:
        return graph_.divide(graph_.constant(1 / std::log(10.0)), a);
      case Operation::Sin:
        return graph_.apply(Operation::Cos, a);
      case Operation::Cos:
        return graph_.negate(graph_.apply(Operation::Sin, a));
      case Operation::Tan:
        return sumOfSquares(one_, id);
      case Operation::Asin:
        return reciprocal(graph_.apply(Operation::Sqrt, oneMinusSquare(a)));
      case Operation::Acos:
        return graph_.negate(reciprocal(graph_.apply(Operation::Sqrt, oneMinusSquare(a))));
      case Operation::Atan:
        return reciprocal(sumOfSquares(one_, a));
      case Operation::Sinh:
        return graph_.apply(Operation::Cosh, a);
      case Operation::Cosh:
        return graph_.apply(Operation::Sinh, a);
      case Operation::Tanh:
        return oneMinusSquare(id);
      case Operation::Remainder:
        return one_;
      case Operation::Erf:
        return graph_.multiply(graph_.constant(M_2_SQRTPI),
                               graph_.apply(Operation::Exp, graph_.negate(graph_.multiply(a, a))));
      case Operation::Log1p:
        return reciprocal(graph_.add(one_, a));
      case Operation::Bernoulli:
        return graph_.apply(Operation::BernoulliSlope, a, id);
      default:
        throw std::logic_error("An operation has no derivative by its first operand.");
    }
  }

  NodeId bySecondOperand(NodeId id) {
    const Node node = graph_[id];
    const NodeId a = node.operands[0], b = node.operands[1];
    switch (node.operation) {
      case Operation::Multiply:
        return a;
      case Operation::Divide:
        return graph_.negate(graph_.divide(id, b));
      case Operation::Power: {
        const NodeId slope = graph_.multiply(id, graph_.apply(Operation::Log, a));
        return graph_.select(id, slope, zero_);  // 0^b stays zero, though log(0) is infinite.
      }
      case Operation::Atan2:
        return graph_.negate(graph_.divide(a, sumOfSquares(a, b)));
      case Operation::Remainder:
        return graph_.negate(node.operands[2]);
      default:
        throw std::logic_error("An operation has no derivative by its second operand.");
    }
  }

  /// B'' = -(B' (2 B + z) + B) / z, and 1/6 - z^2/60 near 0, where that cancels.
  NodeId bernoulliCurvature(NodeId slope) {
    const NodeId z = graph_[slope].operands[0], value = graph_[slope].operands[1];
    const NodeId square = graph_.multiply(z, z);
    const NodeId factor = graph_.add(graph_.add(value, value), z);
    const NodeId far = graph_.divide(graph_.add(graph_.multiply(slope, factor), value), z);
    const NodeId term = graph_.divide(square, graph_.constant(-60));
    const NodeId near = graph_.add(graph_.constant(1.0 / 6), term);
    const NodeId isNear = graph_.apply(Operation::Less, square, graph_.constant(1e-4));
    return graph_.select(isNear, near, graph_.negate(far));
  }

  NodeId reciprocal(NodeId a) { return graph_.divide(one_, a); }
  NodeId oneMinusSquare(NodeId a) { return graph_.subtract(one_, graph_.multiply(a, a)); }
  NodeId sumOfSquares(NodeId a, NodeId b) {
    const NodeId first = graph_.multiply(a, a);
    return graph_.add(first, graph_.multiply(b, b));
  }

  Graph& graph_;
  NodeId zero_;
  NodeId one_;
  std::vector<NodeId> slopes_;
  Details::SparsePattern users_;  // of each node
  std::vector<NodeId> reached_;
};

}  // namespace

std::vector<Slope> sparseJacobian(Graph& graph, const std::vector<NodeId>& functions,
                                  int variables) {
  std::unordered_multimap<NodeId, int> rows;
  for (std::size_t row = 0; row < functions.size(); ++row) rows.emplace(functions[row], row);
  Differentiator differentiator(graph, functions);
  std::vector<Slope> slopes;
  // A long sum adds no nodes, but is visited for each of its terms.
  double visitsLeft = 50 * graph.mostNodes();
  for (int column = 0; column < variables; ++column) {
    for (const NodeId id : differentiator.differentiateBy(graph.variable(column))) {
      for (auto [row, end] = rows.equal_range(id); row != end; ++row)
        slopes.push_back({row->second, column, differentiator.slopeOf(id)});
      --visitsLeft;
    }
    if (visitsLeft < 0 || static_cast<double>(slopes.size()) > 4 * graph.mostNodes()) {
      throw InvalidInput(
          "the Jacobian is too dense for this many variables; each equation may depend on a few of "
          "them");
    }
  }
  return slopes;
}

std::vector<NodeId> rates(Graph& graph, const std::vector<NodeId>& functions, int inputs) {
  Differentiator differentiator(graph, functions);
  std::vector<NodeId> sums(functions.size(), graph.constant(0));
  for (int k = -1; k < inputs; ++k) {
    differentiator.differentiateBy(k < 0 ? graph.time() : graph.input(k));
    const NodeId rate = k < 0 ? graph.constant(1) : graph.input(inputs + k);
    for (std::size_t i = 0; i < sums.size(); ++i)
      sums[i] = graph.add(sums[i], graph.multiply(differentiator.slopeOf(functions[i]), rate));
  }
  return sums;
}

std::vector<NodeId> jacobian(Graph& graph, const std::vector<NodeId>& functions, int variables) {
  std::vector<NodeId> entries(functions.size() * variables, graph.constant(0));
  for (const Slope& slope : sparseJacobian(graph, functions, variables))
    entries[Index{slope.row} * variables + slope.column] = slope.node;
  return entries;
}

}  // namespace TimeSchur::Expressions

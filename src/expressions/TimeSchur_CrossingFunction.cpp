#include "expressions/TimeSchur_CrossingFunction.hpp"

#include <set>

namespace TimeSchur::Expressions {
namespace {

const Flips* flipsOf(const std::map<NodeId, Flips>& known, NodeId id) {
  const auto found = known.find(id);
  return found == known.end() ? nullptr : &found->second;
}

const Flips* heldCondition(const Node& node, const KnownFlips& known) {
  return node.operation == Operation::Select ? flipsOf(known.truths, node.operands[0]) : nullptr;
}

/// The nodes under `pending`, down to those that are held.
std::set<NodeId> nodesUnder(const Graph& graph, std::vector<NodeId> pending,
                            const KnownFlips& known) {
  std::set<NodeId> nodes;
  while (!pending.empty()) {
    const NodeId id = pending.back();
    pending.pop_back();
    if (id == noNode || !nodes.insert(id).second || known.values.count(id) > 0) continue;
    const Node node = graph[id];
    const int first = heldCondition(node, known) != nullptr ? 1 : 0;
    pending.insert(pending.end(), node.operands.begin() + first, node.operands.end());
  }
  return nodes;
}

}  // namespace

CrossingFunction::CrossingFunction(const Graph& graph, NodeId plus, NodeId minus,
                                   const KnownFlips& known, const std::vector<InputShape>& inputs,
                                   Interval span)
    : span_(span), points_(2), enclosures_(2) {
  std::map<NodeId, int> slots{{noNode, 0}};
  for (const NodeId id : nodesUnder(graph, {plus, minus}, known)) {
    const Node node = graph[id];
    const auto [a, b, c] = node.operands;
    int& slot = slots[id];
    if (const Flips* flips = flipsOf(known.values, id)) {
      slot = heldSlot(*flips);
    } else if (node.operation == Operation::Constant) {
      slot = newSlot(node.number);
    } else if (node.operation == Operation::Input) {
      slot = 1;
    } else if (node.operation == Operation::Measured) {
      const InputShape& input = inputs.at(static_cast<std::size_t>(node.number));
      slot = newSlot();
      steps_.push_back({node.operation, slot, {}, &input});
      sources_.push_back({&input.rows, nullptr, 0});
    } else {
      const Flips* condition = heldCondition(node, known);
      const int first = condition != nullptr ? heldSlot(*condition) : slots.at(a);
      slot = newSlot();
      steps_.push_back({node.operation, slot, {first, slots.at(b), slots.at(c)}, nullptr});
      if (const Flips* kinks = flipsOf(known.kinks, id))
        sources_.push_back({&kinks->times, nullptr, 0});
    }
  }
  plus_ = slots.at(plus);
  minus_ = slots.at(minus);
}

double CrossingFunction::enterPiece(double start) {
  double next = infinity;
  for (Source& source : sources_) {
    const std::vector<double>& times = *source.times;
    while (source.passed < times.size() && times[source.passed] <= start) ++source.passed;
    if (source.passed < times.size()) next = std::min(next, times[source.passed]);
    if (source.states != nullptr) hold(source.slot, (*source.states)[source.passed]);
  }
  return next;
}

double CrossingFunction::operator()(double t) {
  points_[1].value = t;
  for (const Step& step : steps_) {
    const auto [i, j, k] = step.operands;
    const double a = points_[i].value, b = points_[j].value, c = points_[k].value;
    points_[step.result].value = step.operation == Operation::Multiply ? a * b
                                 : step.operation == Operation::Add    ? a + b
                                 : step.input != nullptr ? step.input->value(inSpan(t))
                                                         : evaluate(step.operation, a, b, c);
  }
  return points_[plus_].value - points_[minus_].value;
}

Rounded CrossingFunction::withRoundOff(double t) {
  points_[1].value = t;
  for (const Step& step : steps_) {
    const auto [i, j, k] = step.operands;
    if (step.input != nullptr) {
      const double value = step.input->value(inSpan(t));
      points_[step.result] = {value, std::abs(value)};
    } else {
      points_[step.result] = rounded(step.operation, points_[i], points_[j], points_[k]);
    }
  }
  const Rounded &plus = points_[plus_], &minus = points_[minus_];
  return {plus.value - minus.value, plus.bound + minus.bound};
}

Enclosure CrossingFunction::over(Interval times) {
  enclosures_[1] = {times, {1, 1}};
  for (const Step& step : steps_) {
    const auto [i, j, k] = step.operands;
    if (step.input != nullptr) {
      const Bounds bounds = step.input->bounds(inSpan(times.least), inSpan(times.most));
      enclosures_[step.result] = {between(bounds.least, bounds.most),
                                  between(bounds.leastSlope, bounds.mostSlope)};
    } else {
      enclosures_[step.result] =
          enclose(step.operation, enclosures_[i], enclosures_[j], enclosures_[k]);
    }
  }
  if (plus_ == minus_ && !enclosures_[plus_].mayBeNaN) return constantEnclosure(0);
  Enclosure negated = enclosures_[minus_];
  negated.value = -negated.value;
  negated.slope = -negated.slope;
  return enclose(Operation::Add, enclosures_[plus_], negated, negated);
}

int CrossingFunction::newSlot(double value) {
  points_.push_back({value, 0});
  enclosures_.push_back(constantEnclosure(value));
  return static_cast<int>(points_.size()) - 1;
}

int CrossingFunction::heldSlot(const Flips& flips) {
  sources_.push_back({&flips.times, &flips.states, newSlot()});
  return sources_.back().slot;
}

void CrossingFunction::hold(int slot, double value) {
  points_[slot].value = value;
  enclosures_[slot] = constantEnclosure(value);
}

}  // namespace TimeSchur::Expressions

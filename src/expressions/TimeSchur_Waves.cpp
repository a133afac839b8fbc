#include "expressions/TimeSchur_Waves.hpp"

#include <cmath>
#include <map>
#include <set>

#include "expressions/TimeSchur_Derivatives.hpp"
#include "expressions/TimeSchur_Uses.hpp"

namespace TimeSchur::Expressions {
namespace {

/// Whether a node is a t + b, for constants a and b.
std::vector<bool> linesIn(const Graph& graph) {
  std::vector<bool> isLine(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Operation f = graph[id].operation;
    const auto [a, b, c] = graph[id].operands;
    const bool scales = (f == Operation::Multiply && graph.valueOf(a)) ||
                        ((f == Operation::Multiply || f == Operation::Divide) && graph.valueOf(b));
    isLine[id] = f == Operation::Constant || (f == Operation::Input && graph[id].number == 0) ||
                 ((f == Operation::Add || scales) && isLine[a] && isLine[b]);
  }
  return isLine;
}

/// The angular frequency of each sinusoid in t.
std::map<NodeId, double> wavesOf(Graph& graph, const std::vector<NodeId>& results) {
  const std::vector<Use> uses = usesOf(graph, results);
  const std::vector<bool> isLine = linesIn(graph);
  std::vector<NodeId> ids, phases;
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node node = graph[id];
    if (uses[id].isUsed && (node.operation == Operation::Sin || node.operation == Operation::Cos) &&
        isLine[node.operands[0]])
      ids.push_back(id), phases.push_back(node.operands[0]);
  }
  std::map<NodeId, double> waves;
  phases = rates(graph, phases);
  for (std::size_t k = 0; k < ids.size(); ++k) {
    if (const double rate = graph.valueOf(phases[k]).value_or(0); rate != 0) waves[ids[k]] = rate;
  }
  return waves;
}

/// `results` with the waves of the `frequencies` ahead by the time `lead`.
std::vector<NodeId> withWavesAhead(Graph& graph, std::vector<NodeId> results,
                                   const std::map<NodeId, double>& waves,
                                   const std::set<double>& frequencies, double lead) {
  const std::vector<Use> uses = usesOf(graph, results);
  std::vector<NodeId> moved(uses.size());
  for (NodeId id = 0; id < static_cast<NodeId>(uses.size()); ++id) {
    std::array<NodeId, 3> operands = graph[id].operands;
    for (NodeId& operand : operands) operand = operand != noNode ? moved[operand] : noNode;
    if (const auto wave = waves.find(id);
        wave != waves.end() && frequencies.count(std::abs(wave->second)) > 0)
      operands[0] = graph.add(operands[0], graph.constant(wave->second * lead));
    moved[id] =
        uses[id].isUsed && operands != graph[id].operands ? graph.withOperands(id, operands) : id;
  }
  for (NodeId& result : results) result = moved[result];
  return results;
}

}  // namespace

std::optional<double> periodCutShort(
    Graph& graph, const std::vector<NodeId>& results,
    const std::function<HostFunction(const std::vector<NodeId>&)>& compile, double from,
    double span, std::vector<double> state) {
  // In radians. A sharp resonance magnifies what is missing a thousandfold.
  constexpr double slack = 1e-6;
  const std::map<NodeId, double> waves = wavesOf(graph, results);
  for (std::size_t i = 0; i < state.size(); ++i)
    state[i] += 0.01 * (state[i] != 0 ? state[i] : 1) * (2 + std::sin(static_cast<double>(i)));
  const HostFunction plain = compile(results);
  // The largest change of each result at `count` times, `spacing` apart.
  const auto changes = [&](const std::set<double>& frequencies, double lead, double first,
                           double spacing, int count) {
    const HostFunction ahead = compile(withWavesAhead(graph, results, waves, frequencies, lead));
    std::vector<double> largest(results.size(), 0.0), a = largest, b = largest;
    for (int k = 0; k < count; ++k) {
      plain(first + k * spacing, state.data(), a.data());
      ahead(first + k * spacing, state.data(), b.data());
      for (std::size_t i = 0; i < a.size(); ++i)
        largest[i] = std::max(largest[i], std::abs(a[i] - b[i]) - 1e-13 * std::abs(a[i]));
    }
    return largest;
  };
  std::set<double> cut, acting;
  for (const auto& wave : waves) {
    if (std::abs(std::remainder(wave.second * span, 2 * M_PI)) > slack)
      cut.insert(std::abs(wave.second));
  }
  for (const double frequency : cut) {
    const auto actsAt = [&](double t) {
      return changes({frequency}, 2 / frequency, t, 0, 1) !=
                 std::vector<double>(results.size(), 0.0) ||
             changes({frequency}, 4 / frequency, t, 0, 1) !=
                 std::vector<double>(results.size(), 0.0);
    };
    if (actsAt(from + 1e-6 * span) && actsAt(from + (1 - 1e-6) * span)) acting.insert(frequency);
  }
  if (acting.empty()) return std::nullopt;
  // Together they may repeat sooner than each, as sin(t) cos(t) and abs(sin(t)) do.
  const auto across = [&](const std::set<double>& frequencies, double lead) {
    return changes(frequencies, lead, from + span / 101, span / 64.3, 64);
  };
  const std::vector<double> missed = across(acting, span),
                            swing = across(acting, 1 / *acting.begin());
  for (std::size_t i = 0; i < missed.size(); ++i) {
    if (!(missed[i] > slack * swing[i])) continue;
    for (const double frequency : acting) {
      if (across({frequency}, span)[i] > 0) return 2 * M_PI / frequency;
    }
  }
  return std::nullopt;
}

}  // namespace TimeSchur::Expressions

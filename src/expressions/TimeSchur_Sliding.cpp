#include "expressions/TimeSchur_Sliding.hpp"

#include <limits>
#include <map>
#include <numeric>
#include <set>

#include "expressions/TimeSchur_Derivatives.hpp"

namespace TimeSchur::Expressions {
namespace {

/// A sparse row of nodes.
using Row = std::map<int, NodeId>;

/// `nodes`, with each first of the `replacements` replaced by its second.
std::vector<NodeId> substituted(Graph& graph, std::vector<NodeId> nodes,
                                const std::map<NodeId, NodeId>& replacements) {
  std::vector<NodeId> images(*std::max_element(nodes.begin(), nodes.end()) + 1);
  std::iota(images.begin(), images.end(), 0);
  for (auto id = replacements.begin()->first; id < static_cast<NodeId>(images.size()); ++id) {
    std::array<NodeId, 3> operands = graph[id].operands;
    for (NodeId& operand : operands) operand = operand != noNode ? images[operand] : noNode;
    const bool isReplaced = graph[id].operation == Operation::Input && replacements.count(id) > 0;
    images[id] = isReplaced ? replacements.at(id) : graph.withOperands(id, operands);
  }
  for (NodeId& node : nodes) node = images[node];
  return nodes;
}

/// row += factor other
void addRow(Graph& graph, Row& row, NodeId factor, const Row& other) {
  for (const auto& [column, node] : other) {
    NodeId& entry = row.try_emplace(column, graph.constant(0)).first->second;
    entry = graph.add(entry, graph.multiply(factor, node));
    if (graph.isZero(entry)) row.erase(column);
  }
}

/// The rows of inv(M), by Gauss and Jordan with pivots on the diagonal. That of an unknown whose
/// slope M does not determine is empty.
std::vector<Row> inverseMass(Graph& graph, const SystemNodes& system) {
  const auto n = static_cast<int>(system.slopes.size());
  std::vector<Row> rows(n);  // of [M | I]
  for (int i = 0; i < n; ++i) {
    rows[i][n + i] = graph.constant(1);
    if (system.mass.empty()) rows[i][i] = graph.constant(1);
  }
  for (int k = 0; k < static_cast<int>(system.mass.size()); ++k) {
    if (!graph.isZero(system.mass[k])) rows[k / n][k % n] = system.mass[k];
  }
  for (int k = 0; k < n && !system.mass.empty(); ++k) {
    for (int i = 0; i < n && rows[k].count(k) > 0; ++i) {
      if (i == k || rows[i].count(k) == 0) continue;
      addRow(graph, rows[i], graph.negate(graph.divide(rows[i][k], rows[k][k])), rows[k]);
      rows[i].erase(k);
    }
  }
  std::vector<Row> inverse(n);
  for (int i = 0; i < n; ++i) {
    const auto right = rows[i].lower_bound(n);
    if (rows[i].begin()->first != i || std::next(rows[i].begin()) != right) continue;
    for (auto at = right; at != rows[i].end(); ++at)
      inverse[i][at->first - n] = graph.divide(at->second, rows[i][i]);
  }
  return inverse;
}

/// For each of `functions`, the w with dg/dt = rate + w f; empty if it has an algebraic variable.
std::vector<Row> weightsOfSlopes(Graph& graph, const SystemNodes& system,
                                 const std::vector<NodeId>& functions) {
  const std::vector<Row> inverse = inverseMass(graph, system);
  std::vector<Row> weights(functions.size());
  std::set<int> algebraic;
  for (const Slope& slope : sparseJacobian(graph, functions, static_cast<int>(inverse.size()))) {
    addRow(graph, weights[slope.row], slope.node, inverse[slope.column]);
    if (inverse[slope.column].empty()) algebraic.insert(slope.row);
  }
  for (const int k : algebraic) weights[k].clear();
  return weights;
}

/// A surface along which the state may slide.
struct Slide {
  int surface;
  NodeId mode;                   // while it does
  NodeId attracts;               // in the modes of the other surfaces
  std::set<int> reads, changes;  // slopes
};

bool intersect(const std::set<int>& a, const std::set<int>& b) {
  return std::any_of(a.begin(), a.end(), [&](int row) { return b.count(row) > 0; });
}

void chooseModes(Graph& graph, const std::vector<Slide>& slides, Modes& modes) {
  std::map<NodeId, NodeId> sides;
  for (std::size_t k = 0; k < modes.modes.size(); ++k)
    sides[modes.surfaces[k].mode] = modes.modes[k];
  std::vector<NodeId> nodes;
  for (const Slide& slide : slides) nodes.insert(nodes.end(), {slide.attracts, slide.mode});
  nodes = substituted(graph, nodes, sides);
  for (std::size_t k = 0; k < slides.size(); ++k) {
    NodeId& slidesHere = nodes[2 * k];
    for (std::size_t j = 0; j < k; ++j) {
      if (intersect(slides[j].changes, slides[k].reads) ||
          intersect(slides[k].changes, slides[j].reads))
        slidesHere = graph.select(nodes[2 * j], graph.constant(0), slidesHere);
    }
    NodeId& mode = modes.modes[slides[k].surface];
    mode = graph.select(slidesHere, nodes[2 * k + 1], mode);
  }
}

}  // namespace

void followSliding(Graph& graph, const SystemNodes& system, TermSizes& sizes, Modes& modes,
                   std::vector<Margins>& margins) {
  const auto number = [&](double value) { return graph.constant(value); };
  const auto less = [&](NodeId a, NodeId b) { return graph.apply(Operation::Less, a, b); };
  std::vector<NodeId> functions;
  for (const Surface& surface : modes.surfaces)
    functions.push_back(surface.kind != Surface::Kind::Kink ? surface.g : number(0));
  const std::vector<Row> weights = weightsOfSlopes(graph, system, functions);
  const std::vector<NodeId> ownRates = rates(graph, functions, system.inputs), f = modes.slopes;

  std::vector<Slide> slides;
  for (int k = 0; k < static_cast<int>(functions.size()); ++k) {
    if (weights[k].empty()) continue;
    Surface& surface = modes.surfaces[k];
    const bool isFloor = surface.kind == Surface::Kind::Floor;
    const NodeId upper =
        isFloor ? graph.apply(Operation::Floor, graph.add(surface.g, number(0.5))) : number(1);
    const NodeId lower = isFloor ? graph.add(upper, number(-1)) : number(-1);
    const std::vector<NodeId> above = substituted(graph, f, {{surface.mode, upper}}),
                              below = substituted(graph, f, {{surface.mode, lower}});
    Slide slide{k, graph.add(upper, number(-0.5)), noNode, {}, {}};
    NodeId falls = graph.negate(ownRates[k]), rises = ownRates[k];  // -g'+ and g'-
    for (const auto& [row, weight] : weights[k]) {
      falls = graph.subtract(falls, graph.multiply(weight, above[row]));
      rises = graph.add(rises, graph.multiply(weight, below[row]));
      slide.reads.insert(row);
    }
    for (int row = 0; row < static_cast<int>(f.size()); ++row) {
      if (above[row] != below[row]) slide.changes.insert(row);
    }
    if (!intersect(slide.reads, slide.changes)) continue;

    // It is on the surface if round-off in the time, or drift along a curved one, explains g.
    const NodeId push = graph.add(falls, rises);
    const NodeId instant = graph.multiply(number(256 * std::numeric_limits<double>::epsilon()),
                                          graph.apply(Operation::Abs, graph.time()));
    const NodeId band =
        graph.add(graph.multiply(number(1e-9), surface.size), graph.multiply(instant, push));
    const NodeId distance =
        graph.apply(Operation::Abs, isFloor ? graph.subtract(surface.g, upper) : surface.g);
    slide.attracts =
        graph.multiply(graph.apply(Operation::LessEqual, distance, graph.add(band, number(1e-240))),
                       graph.multiply(less(number(0), falls), less(number(0), rises)));

    const NodeId isSliding = less(graph.apply(Operation::Floor, surface.mode), surface.mode);
    const NodeId share = graph.divide(falls, push);
    for (const int row : slide.changes) {
      const NodeId change = graph.multiply(share, graph.subtract(below[row], above[row]));
      modes.slopes[row] = graph.add(modes.slopes[row], graph.select(isSliding, change, number(0)));
    }
    margins[k].resize(2, {number(1), number(1)});
    for (const auto& [margin, speed] :
         {std::pair(&margins[k][0], falls), std::pair(&margins[k][1], rises)}) {
      *margin = {graph.select(isSliding, speed, margin->value),
                 graph.select(isSliding, sizes.of(speed), margin->size)};
    }
    surface.inside = graph.select(isSliding, number(NAN), surface.inside);
    slides.push_back(std::move(slide));
  }
  if (!slides.empty()) chooseModes(graph, slides, modes);
}

}  // namespace TimeSchur::Expressions

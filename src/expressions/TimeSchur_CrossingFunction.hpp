#pragma once

#include <map>
#include <vector>

#include "expressions/TimeSchur_Enclosure.hpp"
#include "expressions/TimeSchur_Graph.hpp"
#include "expressions/TimeSchur_InputShape.hpp"
#include "expressions/TimeSchur_RoundOff.hpp"

namespace TimeSchur::Expressions {

/// The history of a discrete value: states[k] holds from times[k - 1] to just before times[k].
struct Flips {
  std::vector<double> times;
  std::vector<double> states;
};

/// What is known of the discrete nodes so far.
struct KnownFlips {
  std::map<NodeId, Flips> values;  ///< Of floor, and of comparisons that make a jump.
  std::map<NodeId, Flips> truths;  ///< Of node != 0, for other nodes that are a condition.
  std::map<NodeId, Flips> kinks;   ///< Of abs, and of the comparisons in min and max.
};

/// g(t) = plus - minus, for two nodes that depend on time alone, on one piece of the span at a
/// time. Within a piece no discrete node or input under them switches, so jumps are held as
/// constants. The arguments must outlive it.
class CrossingFunction {
 public:
  /// Either node may be noNode, for zero.
  CrossingFunction(const Graph& graph, NodeId plus, NodeId minus, const KnownFlips& known,
                   const std::vector<InputShape>& inputs, Interval span);

  /// Enters the piece that starts at `start`, and returns the start of the next one, or infinity.
  /// Pieces are entered in order.
  double enterPiece(double start);

  /// g(t), rounded as on a tape.
  double operator()(double t);
  /// The same with its round-off, for an exact t.
  Rounded withRoundOff(double t);
  Enclosure over(Interval times);

  /// The number of operations in one evaluation.
  int cost() const { return 1 + static_cast<int>(steps_.size()); }

 private:
  /// Values lie in slots. Slot 0 holds zero, and slot 1 the time.
  struct Step {
    Operation operation;
    int result;
    std::array<int, 3> operands;
    const InputShape* input;
  };
  /// A list of times that end pieces, and the states, if any, that a slot holds between them.
  struct Source {
    const std::vector<double>* times;
    const std::vector<double>* states;
    int slot;
    std::size_t passed = 0;
  };

  int newSlot(double value = 0);
  int heldSlot(const Flips& flips);
  void hold(int slot, double value);
  double inSpan(double t) const { return std::clamp(t, span_.least, span_.most); }

  Interval span_;
  std::vector<Step> steps_;
  std::vector<Source> sources_;
  std::vector<Rounded> points_;
  std::vector<Enclosure> enclosures_;
  int plus_ = 0;
  int minus_ = 0;
};

}  // namespace TimeSchur::Expressions

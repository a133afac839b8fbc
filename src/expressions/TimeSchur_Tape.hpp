#pragma once

#include <vector>

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Expressions {

/// registers[result] = operation(registers[operands]...), with the numbers that Operation names.
struct Instruction {
  Operation operation = Operation::Constant;
  int result = 0;
  int operands[3] = {noNode, noNode, noNode};
  double number = 0;
  double offset = 0;
};

/// A program without branches. Before it runs, register 0 holds the time and register 1 + i the
/// variable i; afterwards, register outputs[k] holds the k-th result.
struct Tape {
  std::vector<Instruction> instructions;
  std::vector<int> outputs;
  int registers = 0;
};

/// The tape that computes `results`, and nothing that they do not need.
Tape compile(const Graph& graph, const std::vector<NodeId>& results, int variables);

}  // namespace TimeSchur::Expressions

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

/// A program without branches. Before it runs, register 0 holds the time, register 1 + i the
/// variable i, and register 1 + variables + k the measured input k. It may overwrite them all.
/// Afterwards, register outputs[k] holds the k-th result.
struct Tape {
  std::vector<Instruction> instructions;
  std::vector<int> outputs;
  int registers = 0;
  int inputRegisters = 0;       ///< 1 + variables + inputs
  std::vector<int> usedInputs;  ///< The measured inputs that it reads, in increasing order.
};

/// The tape that computes `results`, and nothing that they do not need.
Tape compile(const Graph& graph, const std::vector<NodeId>& results, int variables, int inputs = 0);

}  // namespace TimeSchur::Expressions

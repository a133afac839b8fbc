#include "expressions/TimeSchur_TimeFunction.hpp"

#include "expressions/TimeSchur_Interpreter.hpp"
#include "expressions/TimeSchur_Parser.hpp"

namespace TimeSchur::Expressions {

TimeFunction::TimeFunction(std::string_view expression,
                           const std::map<std::string, double>& parameters) {
  Graph graph;
  Scope scope(graph);
  for (const auto& [name, value] : parameters) {
    scope.declare(name, "a parameter", graph.constant(value));
  }
  const NodeId result = parse(expression, scope, graph);
  tape_ = compile(graph, {result}, 0);
}

double TimeFunction::operator()(double t) const {
  std::vector<double> registers(tape_.registers, t);
  const Instruction* first = tape_.instructions.data();
  execute(first, first + tape_.instructions.size(), registers.data());
  return registers[tape_.outputs[0]];
}

}  // namespace TimeSchur::Expressions

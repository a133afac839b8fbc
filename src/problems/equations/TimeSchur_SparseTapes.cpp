#include "problems/equations/TimeSchur_SparseTapes.hpp"

#include <algorithm>

#include "expressions/TimeSchur_HostFunction.hpp"
#include "expressions/TimeSchur_Interpreter.hpp"
#include "sparse/TimeSchur_FieldLanes.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::entriesAs;
using Details::FieldPack;
using Details::SparseMatrix;
using Expressions::Graph;
using Expressions::HostFunction;
using Expressions::NodeId;

class SparseTapes : public Details::SparseFunction {
 public:
  /// The constant entries are in `jacobian` already; the others go to the places `varying`.
  SparseTapes(HostFunction function, std::vector<Table> inputs, SparseMatrix jacobian,
              HostFunction slopes, std::vector<int> varying, bool isLinear)
      : function_(std::move(function)),
        inputs_(std::move(inputs)),
        jacobian_(std::move(jacobian)),
        slopes_(std::move(slopes)),
        varying_(std::move(varying)),
        isLinear_(isLinear) {}

  void evaluate(int lanes, const double* t, const double* u, double* f) override {
    if (lanes == 1) return function_(*t, u, f);
    const Expressions::Tape& tape = function_.tape();
    const int size = jacobian_.rows();
    registers_.resize(tape.registers);
    registers_[0] = FieldPack::load(t);
    std::copy_n(entriesAs<FieldPack>(u), size, &registers_[1]);
    for (const int k : tape.usedInputs) registers_[1 + size + k] = inputs_[k](registers_[0]);
    const Expressions::Instruction* first = tape.instructions.data();
    Expressions::execute(first, first + tape.instructions.size(), registers_.data());
    for (int i = 0; i < size; ++i) entriesAs<FieldPack>(f)[i] = registers_[tape.outputs[i]];
  }

  SparseMatrix jacobian(double t, const double* u) override {
    std::vector<double> values(varying_.size());
    slopes_(t, u, values.data());
    for (std::size_t k = 0; k < values.size(); ++k) jacobian_.values[varying_[k]] = values[k];
    return jacobian_;
  }

  bool isConstantLinear() const override { return isLinear_ && varying_.empty(); }

  std::optional<double> cost() const override {
    return 3 * static_cast<double>(function_.tape().instructions.size());
  }

 private:
  HostFunction function_;
  std::vector<Table> inputs_;
  SparseMatrix jacobian_;
  HostFunction slopes_;
  std::vector<int> varying_;
  bool isLinear_;
  std::vector<FieldPack> registers_;
};

}  // namespace

std::shared_ptr<Details::SparseFunction> interpretSparse(
    const Graph& graph, const std::vector<NodeId>& results,
    const std::vector<Expressions::Slope>& slopes, const std::vector<Table>& inputs,
    bool isLinear) {
  const auto size = static_cast<int>(results.size());
  // The entries first hold their node numbers, which gives each node its place in the sorted
  // matrix.
  std::vector<Details::Triplet> entries;
  entries.reserve(slopes.size());
  for (const auto& [row, column, node] : slopes) entries.push_back({row, column, 1.0 * node});
  SparseMatrix jacobian = SparseMatrix::fromTriplets(size, entries);
  std::vector<NodeId> nodes;
  std::vector<int> varying;
  for (int k = 0; k < jacobian.pattern->entries(); ++k) {
    const auto node = static_cast<NodeId>(jacobian.values[k]);
    jacobian.values[k] = graph.valueOf(node).value_or(0);
    if (graph.valueOf(node)) continue;
    nodes.push_back(node);
    varying.push_back(k);
  }
  return std::make_shared<SparseTapes>(
      HostFunction(graph, results, size, inputs), inputs, std::move(jacobian),
      HostFunction(graph, nodes, size, inputs), std::move(varying), isLinear);
}

}  // namespace TimeSchur::Driver

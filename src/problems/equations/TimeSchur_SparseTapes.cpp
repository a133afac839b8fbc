#include "problems/equations/TimeSchur_SparseTapes.hpp"

#include <algorithm>

#include "expressions/TimeSchur_Derivatives.hpp"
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

/// Of the unknowns and then the modes.
struct FrozenTapes {
  HostFunction modes;
  HostFunction function;
  std::vector<double> variables;
};

class SparseTapes : public Details::SparseFunction {
 public:
  /// The constant entries are in `jacobian` already; the others go to the places `varying`.
  SparseTapes(HostFunction function, std::vector<Table> inputs, SparseMatrix jacobian,
              HostFunction slopes, std::vector<int> varying, bool isLinear,
              std::optional<FrozenTapes> frozen)
      : function_(std::move(function)),
        inputs_(std::move(inputs)),
        jacobian_(std::move(jacobian)),
        slopes_(std::move(slopes)),
        varying_(std::move(varying)),
        isLinear_(isLinear),
        frozen_(std::move(frozen)) {}

  void freeze(double t, const double* u) override {
    isFrozen_ = frozen_ && u != nullptr;
    if (isFrozen_) frozen_->modes(t, u, &frozen_->variables[jacobian_.rows()]);
  }

  void evaluate(int lanes, const double* t, const double* u, double* f) override {
    if (lanes == 1) return isFrozen_ ? frozen_->function(*t, withModes(u), f) : function_(*t, u, f);
    const Expressions::Tape& tape = (isFrozen_ ? frozen_->function : function_).tape();
    const int size = jacobian_.rows();
    const int variables = isFrozen_ ? static_cast<int>(frozen_->variables.size()) : size;
    registers_.resize(tape.registers);
    registers_[0] = FieldPack::load(t);
    std::copy_n(entriesAs<FieldPack>(u), size, &registers_[1]);
    for (int i = size; i < variables; ++i) registers_[1 + i] = frozen_->variables[i];
    for (const int k : tape.usedInputs) registers_[1 + variables + k] = inputs_[k](registers_[0]);
    const Expressions::Instruction* first = tape.instructions.data();
    Expressions::execute(first, first + tape.instructions.size(), registers_.data());
    for (int i = 0; i < size; ++i) entriesAs<FieldPack>(f)[i] = registers_[tape.outputs[i]];
  }

  SparseMatrix jacobian(double t, const double* u) override {
    std::vector<double> values(varying_.size());
    if (frozen_ && !isFrozen_) frozen_->modes(t, u, &frozen_->variables[jacobian_.rows()]);
    slopes_(t, frozen_ ? withModes(u) : u, values.data());
    for (std::size_t k = 0; k < values.size(); ++k) jacobian_.values[varying_[k]] = values[k];
    return jacobian_;
  }

  bool isConstantLinear() const override { return isLinear_ && varying_.empty(); }

  std::optional<double> cost() const override {
    return 3 * static_cast<double>(function_.tape().instructions.size());
  }

 private:
  const double* withModes(const double* u) {
    std::copy_n(u, jacobian_.rows(), frozen_->variables.data());
    return frozen_->variables.data();
  }

  HostFunction function_;
  std::vector<Table> inputs_;
  SparseMatrix jacobian_;
  HostFunction slopes_;
  std::vector<int> varying_;
  bool isLinear_;
  std::optional<FrozenTapes> frozen_;
  bool isFrozen_ = false;
  std::vector<FieldPack> registers_;
};

}  // namespace

std::shared_ptr<Details::SparseFunction> interpretSparse(Formulas& formulas,
                                                         const std::vector<NodeId>& results,
                                                         const Expressions::Modes* modes,
                                                         bool isLinear) {
  Graph& graph = formulas.graph();
  const auto size = static_cast<int>(results.size());
  const std::vector<Expressions::Slope> slopes = Details::locatedAt("Problem", [&] {
    return sparseJacobian(graph, modes != nullptr ? modes->slopes : results, size);
  });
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
  const int count = modes != nullptr ? modes->counts.modes : 0;
  std::optional<FrozenTapes> frozen;
  if (modes != nullptr) {
    frozen = {formulas.onHost(modes->modes), formulas.onHost(modes->slopes, count),
              std::vector<double>(size + count)};
  }
  return std::make_shared<SparseTapes>(formulas.onHost(results), formulas.inputs().tables(),
                                       std::move(jacobian), formulas.onHost(nodes, count),
                                       std::move(varying), isLinear, std::move(frozen));
}

}  // namespace TimeSchur::Driver

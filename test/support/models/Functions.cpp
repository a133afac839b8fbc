#include "TestModels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Testing {
namespace {

struct FunctionModel {
  static constexpr bool vectorize = false;
  Functions functions;

  int size() const { return functions.size; }
  void operator()(double t, const double* u, double* dudt) const { functions.slope(t, u, dudt); }
  void jacobian(double t, const double* u, double* matrix) const {
    functions.jacobian(t, u, matrix);
  }
  void mass(double* matrix) const {
    for (int i = 0; i < size(); ++i) matrix[i * size() + i] = 1;
    std::copy(functions.mass.begin(), functions.mass.end(), matrix);
  }
};

struct DeclaredLinear : Details::ForwardingPropagator {
  explicit DeclaredLinear(Model model) : ForwardingPropagator(std::move(model)) {
    ownInfo().isLinear = true;
  }
};

}  // namespace

Model declaredLinear(Model model) { return std::make_shared<DeclaredLinear>(std::move(model)); }

Model fromFunctions(const Functions& functions) {
  const Model model = Details::makePropagator(FunctionModel{functions});
  return functions.isLinear ? declaredLinear(model) : model;
}

}  // namespace TimeSchur::Testing

#include "TestModels.hpp"
#include "sweeps/TimeSchur_ModelPropagator.hpp"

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

class DeclaredLinear : public Details::Propagator {
 public:
  explicit DeclaredLinear(Model model) : model_(std::move(model)), info_(model_->info()) {
    info_.isLinear = true;
  }

  const Details::ModelInfo& info() const override { return info_; }
  void advance(const Details::Scheme& scheme, const Details::Sweep& sweep) const override {
    model_->advance(scheme, sweep);
  }
  void advanceAdaptively(const Details::Scheme& scheme,
                         const Details::Burst& burst) const override {
    model_->advanceAdaptively(scheme, burst);
  }
  void linearize(double t, const double* u, double* f, double* jacobian) const override {
    model_->linearize(t, u, f, jacobian);
  }

 private:
  Model model_;
  Details::ModelInfo info_;
};

}  // namespace

Model declaredLinear(Model model) { return std::make_shared<DeclaredLinear>(std::move(model)); }

Model fromFunctions(const Functions& functions) {
  const Model model = Details::makePropagator(FunctionModel{functions});
  return functions.isLinear ? declaredLinear(model) : model;
}

}  // namespace TimeSchur::Testing

#pragma once

#include <functional>

#include "sparse/TimeSchur_LargeFunctorOf.hpp"
#include "sparse/TimeSchur_SparseFunction.hpp"
#include "sweeps/TimeSchur_Conditions.hpp"

namespace TimeSchur::Details {

/// A functor that lists its conditions as one that does not. All lanes have the `modes`, unless
/// those are empty.
template <class Model>
struct InModes {
  static constexpr int size = Model::size;
  static constexpr bool vectorize = ModelTraits<Model>::vectorizes;

  template <class Time, class T>
  void operator()(Time t, const T* u, T* dudt) const {
    Time own[Model::conditions];
    std::copy(modes->begin(), modes->end(), own);
    Switched<Model, size>::slopes(model, t, u,
                                  modes->empty() ? nullptr : static_cast<const Time*>(own), dudt);
  }

  Model model;
  std::shared_ptr<std::vector<double>> modes = std::make_shared<std::vector<double>>();
};

/// Those that a functor lists.
template <class Model>
class FunctorConditions : public Conditions {
  static constexpr int n = Model::size;
  static constexpr int count = Model::conditions;
  using Own = Switched<Model, n>;

 public:
  explicit FunctorConditions(const Model& model) : frozen_{model} {}

  /// Optional: dg/dp of condition k.
  std::function<Values(int k, double t, const double* u)> byParameter;

  ConditionCounts counts() const override { return Own::counts(); }
  bool isJump(int /*k*/) const override { return true; }
  std::string nameOf(int k) const override { return "condition " + std::to_string(k); }

  Values modesAt(double t, const double* u) const override {
    Values modes(count);
    Own::findModes(frozen_.model, t, u, modes.data());
    return modes;
  }

  void margins(double t, const double* u, const Values& modes, double* values) const override {
    Own::margins(frozen_.model, t, u, modes.data(), values);
  }

  void linearize(double t, const double* u, const Values& modes, double* f,
                 double* jacobian) const override {
    if (jacobian == nullptr) return Own::slopes(frozen_.model, t, u, modes.data(), f);
    *frozen_.modes = modes;
    Arena counter(nullptr);
    const Evaluator<InModes<Model>, double> measured(frozen_, counter);
    std::vector<double> scratch(counter.used() / sizeof(double));
    Arena arena(reinterpret_cast<char*>(scratch.data()));
    Evaluator<InModes<Model>, double>(frozen_, arena).linearize(t, u, f, jacobian);
  }

  /// By a difference, as the time of f is no AD type.
  Values rates(double t, const double* u, const Values& modes) const override {
    const double before = t - 1e-8 * magnitude(t);
    Values f(n), earlier(n);
    linearize(t, u, modes, f.data(), nullptr);
    linearize(before, u, modes, earlier.data(), nullptr);
    for (int i = 0; i < n; ++i) f[i] = t > before ? (f[i] - earlier[i]) / (t - before) : 0;
    return f;
  }

  Switching switching(int k, double t, const double* u, const Values& modes) const override {
    const double side = modes[k] == Own::sliding ? notANumber : modes[k];
    double g[count], sizes[count], change[count];
    Own::sizesOf(frozen_.model, t, u, g, sizes);
    Switching own{
        side * g[k], sizes[k], 0, Values(n), byParameter ? byParameter(k, t, u) : Values(), -side};
    for (int i = -1; i < n; ++i) {
      Values du(n, 0.0);
      if (i >= 0) du[i] = 1;
      Own::along(frozen_.model, t, u, i < 0 ? 1 : 0, static_cast<const double*>(du.data()), g,
                 change);
      (i < 0 ? own.byTime : own.byState[i]) = side * change[k];
    }
    for (double& slope : own.byParameter) slope *= side;
    return own;
  }

  int resets() const override {
    if constexpr (ModelTraits<Model>::hasResets) return Model::resets;
    return 0;
  }

  double trigger(int k, double t, const double* u) const override {
    double g[count];
    frozen_.model.switching(t, u, g);
    return g[k];
  }

  void reset([[maybe_unused]] int k, [[maybe_unused]] double t,
             [[maybe_unused]] double* u) const override {
    if constexpr (ModelTraits<Model>::hasResets) frozen_.model.reset(k, t, u);
  }

  std::shared_ptr<SparseFunction> sparse() const override {
    if constexpr (ModelTraits<Model>::mayBeLarge)
      return std::make_shared<Sparse>(InModes<Model>{frozen_.model});
    return nullptr;
  }

 private:
  class Sparse : public SparseFunction {
   public:
    explicit Sparse(const InModes<Model>& functor)
        : functor_(functor),
          inner_(withColouredJacobian(
              std::make_shared<LargeFunctorOf<InModes<Model>, FieldPack>>(functor))) {}

    void evaluate(int lanes, const double* t, const double* u, double* f) override {
      inner_->evaluate(lanes, t, u, f);
    }

    SparseMatrix jacobian(double t, const double* u) override { return inner_->jacobian(t, u); }

    void freeze(double t, const double* u) override {
      functor_.modes->resize(u != nullptr ? count : 0);
      if (u != nullptr) Own::findModes(functor_.model, t, u, functor_.modes->data());
    }

   private:
    InModes<Model> functor_;
    std::shared_ptr<SparseFunction> inner_;
  };

  InModes<Model> frozen_;
};

}  // namespace TimeSchur::Details

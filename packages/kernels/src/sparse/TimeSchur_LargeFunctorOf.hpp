#pragma once

#include <algorithm>
#include <vector>

#include "sparse/TimeSchur_FieldLanes.hpp"
#include "sparse/TimeSchur_LargeFunctor.hpp"
#include "steppers/TimeSchur_Evaluator.hpp"

namespace TimeSchur::Details {

template <class Model>
using SparsityOf = std::enable_if_t<
    std::is_same_v<decltype(std::declval<const Model&>().sparsity(0)), std::vector<int>>>;

/// `Lanes` is FieldPack, which keeps code for different instruction sets apart.
template <class Model, class Lanes>
class LargeFunctorOf : public LargeFunctor {
  using Traits = ModelTraits<Model>;

 public:
  explicit LargeFunctorOf(const Model& model) : model_(model) {}

  int size() const override { return Traits::size(model_); }

  void evaluate(int lanes, const double* t, const double* u, double* f) const override {
    if (lanes == 1) {
      model_(*t, u, f);
    } else if constexpr (Traits::vectorizes) {
      model_(Lanes::load(t), entriesAs<Lanes>(u), entriesAs<Lanes>(f));
    } else {
      std::vector<double> state(size()), slope(size());
      for (int lane = 0; lane < lanes; ++lane) {
        copyFromLane(u, lanes, lane, size(), state.data());
        evaluate(1, t + lane, state.data(), slope.data());
        copyToLane(slope.data(), size(), lane, lanes, f);
      }
    }
  }

  void multiplyJacobian(double t, const double* u, int groups, const double* seeds,
                        double* products) const override {
    const Index n = size();
    if constexpr (Traits::hasJacobian) {
      // Such a functor need not take Sacado's types.
      std::vector<double> jacobian(n * n, 0.0);
      model_.jacobian(t, u, jacobian.data());
      std::fill_n(products, groups * n * directions, 0.0);
      for (Index k = 0; k < n * n; ++k) {
        for (Index d = 0; jacobian[k] != 0 && d < groups * directions; ++d) {
          const Index first = d / directions * n * directions + d % directions;
          products[first + k / n * directions] += jacobian[k] * seeds[first + k % n * directions];
        }
      }
    } else {
      using Fad = Sacado::Fad::SFad<double, directions>;
      std::vector<Fad> input(u, u + n), output(n);
      for (int group = 0; group < groups; ++group) {
        for (Fad& entry : input) {
          for (int d = 0; d < directions; ++d) entry.fastAccessDx(d) = *seeds++;
        }
        model_(t, static_cast<const Fad*>(input.data()), output.data());
        for (const Fad& entry : output) {
          for (int d = 0; d < directions; ++d) *products++ = entry.fastAccessDx(d);
        }
      }
    }
  }

  std::vector<std::vector<int>> sparsity() const override {
    std::vector<std::vector<int>> rows;
    if constexpr (Detect<void, SparsityOf, Model>::value) {
      rows.reserve(size());
      for (int row = 0; row < size(); ++row) rows.push_back(model_.sparsity(row));
    }
    return rows;
  }

 private:
  Model model_;
};

}  // namespace TimeSchur::Details

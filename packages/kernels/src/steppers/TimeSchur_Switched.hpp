#pragma once

#include "TimeSchur_Select.hpp"
#include "steppers/TimeSchur_ConditionCounts.hpp"

/// Otherwise a double would convert equally well to two of the types within a Fad of these.
template <class Architecture, int Parts, int N>
struct Sacado::ScalarType<Sacado::Fad::SFad<TimeSchur::Details::Pack<Architecture, Parts>, N>> {
  using type = double;  // NOLINT(readability-identifier-naming)
};

namespace TimeSchur::Details {

/// The modes and margins of a functor of `Size` unknowns that lists its switching functions g.
///
/// A mode is 1 where g > 0, and -1 elsewhere. It is 1/2 while both sides push the state back to
/// g = 0, along which it then slides by Filippov's
///   f = f+ + b (f- - f+),   b = g'+ / (g'+ - g'-).
template <class Model, int Size>
struct Switched {
  static constexpr int count = Model::conditions;
  static constexpr double sliding = 0.5;

  TIMESCHUR_INLINE static ConditionCounts counts() { return {count, 2 * count, 2 * count, 0}; }

  /// g, and its derivative as the time moves by `dt` and the state by `du`.
  template <class Value, class T>
  TIMESCHUR_INLINE static void along(const Model& model, const Value& t, const T* u, double dt,
                                     const T* du, T* g, T* dg) {
    using Dual = Sacado::Fad::SFad<T, 1>;
    Dual time, x[Size], values[count];
    time.val() = t, time.fastAccessDx(0) = dt;
    for (int i = 0; i < Size; ++i) x[i].val() = u[i], x[i].fastAccessDx(0) = du[i];
    model.switching(time, static_cast<const Dual*>(x), values);
    for (int k = 0; k < count; ++k) g[k] = values[k].val(), dg[k] = values[k].fastAccessDx(0);
  }

  /// f and dg/dt on the sides of `modes`, but with condition `k` in the mode `side`.
  template <class Value, class T>
  __attribute__((noinline)) KOKKOS_FUNCTION static void onSide(const Model& model, const Value& t,
                                                               const T* u, const Value* modes,
                                                               int k, double side, T* f, T* rates) {
    MaskOf<Value> above[count];
    for (int j = 0; j < count; ++j) above[j] = (j == k ? Value(side) : modes[j]) > Value(0.0);
    model(t, u, static_cast<const MaskOf<Value>*>(above), f);
    T g[count];
    along(model, t, u, 1, static_cast<const T*>(f), g, rates);
  }

  /// f in those `modes`; if they are null, on the sides that the state is on.
  template <class Value, class T>
  TIMESCHUR_INLINE static void slopes(const Model& model, const Value& t, const T* u,
                                      const Value* modes, T* f) {
    MaskOf<Value> above[count];
    T g[count];
    if (modes == nullptr) model.switching(T(t), u, g);
    for (int k = 0; k < count; ++k)
      above[k] = modes == nullptr ? g[k] > 0.0 : modes[k] > Value(0.0);
    model(t, u, static_cast<const MaskOf<Value>*>(above), f);
    for (int k = 0; modes != nullptr && k < count; ++k) {
      const MaskOf<Value> slides = modes[k] == Value(+sliding);
      if (!anyLane(slides)) continue;
      T upper[Size], lower[Size], rates[2][count];
      onSide(model, t, u, modes, k, 1, upper, rates[0]);
      onSide(model, t, u, modes, k, -1, lower, rates[1]);
      const T share = rates[0][k] / (rates[0][k] - rates[1][k]);
      for (int i = 0; i < Size; ++i)
        f[i] += select<T>(slides, share * (lower[i] - upper[i]), T(0.0));
    }
  }

  /// g, and about the size of its terms. Unequal weights keep those from cancelling.
  template <class Value>
  TIMESCHUR_INLINE static void sizesOf(const Model& model, const Value& t, const Value* u, Value* g,
                                       Value* sizes) {
    Value du[Size];
    for (int i = 0; i < Size; ++i) du[i] = u[i] * ((i % 2 == 0 ? 1.0 : -1.0) + 0.3 / (1 + i));
    along(model, t, u, 0, static_cast<const Value*>(du), g, sizes);
    for (int k = 0; k < count; ++k) sizes[k] = magnitude(sizes[k]) + magnitude(g[k]);
  }

  /// The state slides along no two surfaces of which one changes the other's g'.
  template <class Value>
  __attribute__((noinline)) KOKKOS_FUNCTION static void findModes(const Model& model,
                                                                  const Value& t, const Value* u,
                                                                  Value* modes) {
    Value g[count], sizes[count], f[Size], own[count], rates[2][count];
    MaskOf<Value> isCoupled[count];
    sizesOf(model, t, u, g, sizes);
    for (int k = 0; k < count; ++k) {
      modes[k] = blend(g[k] > Value(0.0), Value(1.0), Value(-1.0));
      isCoupled[k] = t + 1.0 < t;
    }
    onSide(model, t, u, static_cast<const Value*>(modes), -1, 0, f, own);
    for (int k = 0; k < count; ++k) {
      // It is on the surface if round-off in the time, or drift along a curved one, explains g.
      const Value band = 1e-9 * sizes[k] + 256 * machineEpsilon * magnitude(t * own[k]) + 1e-240;
      MaskOf<Value> slides = magnitude(g[k]) <= band && !isCoupled[k];
      if (!anyLane(slides)) continue;
      onSide(model, t, u, static_cast<const Value*>(modes), k, 1, f, rates[0]);
      onSide(model, t, u, static_cast<const Value*>(modes), k, -1, f, rates[1]);
      slides = slides && rates[0][k] < Value(0.0) && rates[1][k] > Value(0.0);
      for (int j = 0; j < k; ++j)
        slides = slides && !(modes[j] == Value(+sliding) && rates[0][j] != rates[1][j]);
      for (int j = k + 1; j < count; ++j)
        isCoupled[j] = isCoupled[j] || (slides && rates[0][j] != rates[1][j]);
      modes[k] = blend(slides, Value(+sliding), modes[k]);
    }
  }

  /// As ConditionCounts lists them. A state that slides has the margins -g'+ and g'-.
  template <class Value>
  __attribute__((noinline)) KOKKOS_FUNCTION static void margins(const Model& model, const Value& t,
                                                                const Value* u, const Value* modes,
                                                                Value* values) {
    Value *const others = values + count, *const sizes = values + 2 * count;
    sizesOf(model, t, u, values, sizes);
    for (int k = 0; k < count; ++k) {
      values[k] *= modes[k];
      others[k] = sizes[count + k] = 1.0;
      const MaskOf<Value> slides = modes[k] == Value(+sliding);
      if (!anyLane(slides)) continue;
      Value f[Size], rates[2][count];
      onSide(model, t, u, modes, k, 1, f, rates[0]);
      onSide(model, t, u, modes, k, -1, f, rates[1]);
      values[k] = blend(slides, -rates[0][k], values[k]);
      others[k] = blend(slides, rates[1][k], others[k]);
      sizes[k] = sizes[count + k] = blend(slides, magnitude(rates[1][k] - rates[0][k]), sizes[k]);
    }
  }
};

}  // namespace TimeSchur::Details

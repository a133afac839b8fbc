#pragma once

#include <Sacado_Fad_SFad.hpp>
#include <type_traits>
#include <utility>
#include <vector>

#include "simd/TimeSchur_Lanes.hpp"
#include "simd/TimeSchur_Workspace.hpp"
#include "steppers/TimeSchur_Switched.hpp"

namespace TimeSchur::Details {

template <class Void, template <class> class Use, class Model>
struct Detect : std::false_type {};
template <template <class> class Use, class Model>
struct Detect<std::void_t<Use<Model>>, Use, Model> : std::true_type {};

/// What a user's functor offers.
template <class Model>
class ModelTraits {
  template <template <class> class Use>
  static constexpr bool has = Detect<void, Use, Model>::value;

  template <class M>
  using FixedSize = std::integral_constant<int, M::size>;
  template <class M>
  using SizeFunction = decltype(std::declval<const M&>().size());
  template <class M>
  using Call = decltype(std::declval<const M&>()(0.0, std::declval<const double*>(),
                                                 std::declval<double*>()));
  template <class M>
  using Jacobian = decltype(std::declval<const M&>().jacobian(0.0, std::declval<const double*>(),
                                                              std::declval<double*>()));
  template <class M>
  using Picard = decltype(std::declval<const M&>().picard(0.0, std::declval<const double*>(),
                                                          std::declval<double*>()));
  template <class M>
  using Mass = decltype(std::declval<const M&>().mass(std::declval<double*>()));
  template <class M>
  using ListsConditions = std::enable_if_t<(M::conditions > 0)>;
  template <class M>
  using ListsResets = std::enable_if_t<(M::resets > 0)>;
  template <class M>
  using Linear = std::enable_if_t<M::linear>;
  template <class M>
  using Scalar = std::enable_if_t<!M::vectorize>;

  static_assert(has<FixedSize> || has<SizeFunction>,
                "A TimeSchur model needs `static constexpr int size` or `int size() const`");
  static_assert(
      !has<ListsConditions> || (has<FixedSize> && !has<Jacobian> && !has<Linear>),
      "A TimeSchur model with `conditions` needs `static constexpr int size`, and can have "
      "no `jacobian` and not be `linear`");
  static_assert(has<Call> || has<ListsConditions>,
                "A TimeSchur model needs `template <class Time, class T> "
                "void operator()(Time t, const T* u, T* dudt) const`");

  // A member that is not const would otherwise be passed over.
  template <class M>
  using AnyJacobian =
      decltype(std::declval<M&>().jacobian(0.0, std::declval<double*>(), std::declval<double*>()));
  template <class M>
  using AnyPicard =
      decltype(std::declval<M&>().picard(0.0, std::declval<double*>(), std::declval<double*>()));
  template <class M>
  using AnyMass = decltype(std::declval<M&>().mass(std::declval<double*>()));
  static_assert(has<AnyJacobian> == has<Jacobian> && has<AnyPicard> == has<Picard> &&
                    has<AnyMass> == has<Mass>,
                "A TimeSchur model's `jacobian`, `picard` and `mass` must be const, and so must "
                "the `u` that they take");

  // Past this size the unrolled kernels are slower to compile and no faster to run.
  static constexpr int largestUnrolled = 6;

  static constexpr int findUnrolledSize() {
    if constexpr (has<FixedSize>) {
      return Model::size <= largestUnrolled ? Model::size : dynamic;
    } else {
      return dynamic;
    }
  }

 public:
  static constexpr int unrolledSize = findUnrolledSize();
  static constexpr bool hasJacobian = has<Jacobian>;
  static constexpr bool hasPicard = has<Picard>;
  /// Whether massMatrix() can be other than empty.
  static constexpr bool hasMass = has<Mass>;
  static constexpr bool vectorizes = !has<Scalar>;
  /// Whether to compile it for the sparse solvers too.
  static constexpr bool mayBeLarge = unrolledSize == dynamic;

  static constexpr bool listsConditions = has<ListsConditions>;
  static constexpr bool mayHaveConditions = listsConditions;
  static constexpr bool hasResets = has<ListsResets>;

  TIMESCHUR_INLINE static ConditionCounts conditions(const Model& /*model*/) {
    if constexpr (mayHaveConditions) return Switched<Model, Model::size>::counts();
    return {};
  }

  static bool isLinear(const Model& /*model*/) { return has<Linear>; }

  /// By rows; empty for the identity.
  static std::vector<double> massMatrix([[maybe_unused]] const Model& model) {
    std::vector<double> matrix;
    if constexpr (hasMass) {
      matrix.resize(static_cast<std::size_t>(size(model)) * size(model), 0.0);
      model.mass(matrix.data());
    }
    return matrix;
  }

  TIMESCHUR_INLINE static int size(const Model& model) {
    if constexpr (has<FixedSize>) {
      return Model::size;
    } else {
      return static_cast<int>(model.size());
    }
  }
};

/// Evaluates a model, and its Jacobian by the model's own function or else by Sacado.
template <class Model, class Value>
class Evaluator {
  using Traits = ModelTraits<Model>;
  static constexpr int fixedSize = Traits::unrolledSize;
  static constexpr int directions = fixedSize == dynamic ? 4 : fixedSize;
  using Fad = std::conditional_t<Traits::hasJacobian, char, Sacado::Fad::SFad<Value, directions>>;

 public:
  TIMESCHUR_INLINE Evaluator(const Model& model, Arena& arena)
      : model_(model),
        m_(Traits::size(model)),
        input_(arena, m_),
        output_(arena, m_),
        modes_(arena.take<Value>(Traits::conditions(model).modes)) {}

  /// Keeps the modes of this point from now on. Returns whether any has changed.
  TIMESCHUR_INLINE bool freeze([[maybe_unused]] const Value& t, [[maybe_unused]] const Value* u) {
    bool hasChanged = false;
    if constexpr (Traits::mayHaveConditions) {
      Value modes[Model::conditions];
      Switched<Model, Model::size>::findModes(model_, t, u, modes);
      for (int k = 0; k < Model::conditions; ++k) {
        hasChanged = hasChanged || !isFrozen_ || anyLane(modes[k] != modes_[k]);
        modes_[k] = modes[k];
      }
      isFrozen_ = true;
    }
    return hasChanged;
  }

  /// The ConditionCounts::values() in those modes.
  TIMESCHUR_INLINE void margins(const Value& t, const Value* u, Value* values) {
    Switched<Model, Model::size>::margins(model_, t, u, static_cast<const Value*>(modes_), values);
  }

  TIMESCHUR_INLINE void rightHandSide(const Value& t, const Value* u, Value* f) { call(t, u, f); }

  /// f and, by rows, df/du.
  TIMESCHUR_INLINE void linearize(const Value& t, const Value* u, Value* f, Value* jacobian) {
    if constexpr (Traits::hasJacobian) {
      model_(t, u, f);
      setZero(jacobian);
      model_.jacobian(t, u, jacobian);
    } else {
      for (int first = 0; first < m_; first += directions) differentiate(t, u, f, jacobian, first);
    }
  }

  /// By rows, the A of the splitting f = A u + b.
  TIMESCHUR_INLINE void split(const Value& t, const Value* u, Value* matrix) {
    setZero(matrix);
    model_.picard(t, u, matrix);
  }

 private:
  template <class T>
  TIMESCHUR_INLINE void call(const Value& t, const T* u, T* f) const {
    if constexpr (Traits::mayHaveConditions) {
      Switched<Model, Model::size>::slopes(
          model_, t, u, isFrozen_ ? static_cast<const Value*>(modes_) : nullptr, f);
    } else {
      model_(t, u, f);
    }
  }

  TIMESCHUR_INLINE void setZero(Value* matrix) const {
    loop<fixedSize>(
        0, m_, [&](int i) { loop<fixedSize>(0, m_, [&](int j) { matrix[i * m_ + j] = 0.0; }); });
  }

  /// The columns from `first` on, as many as one Fad holds.
  TIMESCHUR_INLINE void differentiate(const Value& t, const Value* u, Value* f, Value* jacobian,
                                      int first) {
    loop<fixedSize>(0, m_, [&](int i) {
      input_[i].val() = u[i];
      loop<directions>(0, directions,
                       [&](int d) { input_[i].fastAccessDx(d) = i == first + d ? 1.0 : 0.0; });
    });
    call(t, static_cast<const Fad*>(input_.data()), output_.data());
    loop<fixedSize>(0, m_, [&](int i) {
      f[i] = output_[i].val();
      loop<directions>(0, m_ - first,
                       [&](int d) { jacobian[i * m_ + first + d] = output_[i].fastAccessDx(d); });
    });
  }

  const Model& model_;
  Extent<fixedSize> m_;
  Buffer<Fad, fixedSize> input_;
  Buffer<Fad, fixedSize> output_;
  Value* modes_;
  bool isFrozen_ = false;
};

}  // namespace TimeSchur::Details

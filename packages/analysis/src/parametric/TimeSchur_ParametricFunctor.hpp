#pragma once

// Compiles a user's functor with parameters: its kernels, and its derivatives by Sacado, in
// forward mode or on a tape.

#include <cstring>

#include "engine/TimeSchur_ModelPropagator.hpp"
#include "parametric/TimeSchur_ParametricFunction.hpp"
#include "parametric/TimeSchur_Taped.hpp"

namespace TimeSchur::Details {

/// What a functor with parameters offers.
template <class Model>
class ParametricTraits {
  template <template <class> class Use>
  static constexpr bool has = Detect<void, Use, Model>::value;

  template <class M>
  using FixedSize = std::integral_constant<int, M::size>;
  template <class M>
  using Call = decltype(std::declval<const M&>()(
      0.0, std::declval<const double*>(), std::declval<const double*>(), std::declval<double*>()));
  template <class M>
  using Names = decltype(std::declval<const M&>().parameterNames());
  template <class M>
  using Integrand = decltype(std::declval<M&>().integrand(0.0, std::declval<const double*>(),
                                                          std::declval<const double*>()));
  template <class M>
  using Final = decltype(std::declval<M&>().finalValue(0.0, std::declval<const double*>(),
                                                       std::declval<const double*>()));
  template <class M>
  using AtTime = decltype(std::declval<M&>().valueAt(0, 0.0, std::declval<const double*>(),
                                                     std::declval<const double*>()));
  template <class M>
  using Mass = decltype(std::declval<M&>().mass(std::declval<double*>()));
  template <class M>
  using Scalar = std::enable_if_t<!M::vectorize>;

  static_assert(has<Call> && has<Names>,
                "A TimeSchur model with parameters needs `parameterNames() const` and `template "
                "<class Time, class T, class P> void operator()(Time t, const T* u, const P* p, T* "
                "dudt) const`");
  static_assert(has<Integrand> || has<Final> || has<AtTime>,
                "A TimeSchur response needs `integrand`, `finalValue` or `valueAt`");

 public:
  static constexpr bool hasFixedSize = has<FixedSize>;
  static constexpr bool hasIntegrand = has<Integrand>;
  static constexpr bool hasFinalValue = has<Final>;
  static constexpr bool hasValuesAtTimes = has<AtTime>;
  static constexpr bool hasMass = has<Mass>;
  static constexpr bool vectorizes = !has<Scalar>;
  static constexpr int integrals = hasIntegrand ? 1 : 0;

  TIMESCHUR_INLINE static int unknowns([[maybe_unused]] const Model& own) {
    if constexpr (hasFixedSize) {
      return Model::size;
    } else {
      return static_cast<int>(own.size());
    }
  }

  /// f, and then the integrand.
  template <class Time, class T, class P>
  TIMESCHUR_INLINE static void slopes(const Model& own, const Time& t, const T* u, const P* p,
                                      T* f) {
    own(t, u, p, f);
    if constexpr (hasIntegrand) f[unknowns(own)] = own.integrand(t, u, p);
  }
};

template <class Model, bool = ParametricTraits<Model>::hasFixedSize>
struct WithIntegral {
  static constexpr int size = Model::size + ParametricTraits<Model>::integrals;
  Model model;
};
template <class Model>
struct WithIntegral<Model, false> {
  KOKKOS_FUNCTION int size() const {
    return static_cast<int>(model.size()) + ParametricTraits<Model>::integrals;
  }
  Model model;
};

/// At given parameters, as the solvers take it.
template <class Model>
struct BoundFunctor : WithIntegral<Model> {
  using Traits = ParametricTraits<Model>;
  static constexpr bool vectorize = Traits::vectorizes;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    Traits::slopes(this->model, t, u, static_cast<const double*>(p.data()), dudt);
  }

  template <class M = Model, class = std::enable_if_t<ParametricTraits<M>::hasMass>>
  void mass(double* matrix) const {
    const Index n = Traits::unknowns(this->model), size = n + Traits::integrals;
    std::vector<double> own(n * n, 0.0);
    this->model.mass(own.data());
    matrix[size * size - 1] = 1;
    for (Index i = 0; i < n; ++i) std::copy_n(&own[i * n], n, matrix + i * size);
  }

  Array p;
};

template <class Model>
class ParametricFunctor : public ParametricFunction {
  using Traits = ParametricTraits<Model>;
  static constexpr int directions = 4;
  template <class Value>
  using Fad = Sacado::Fad::SFad<Value, directions>;
  template <class Value>
  using Fads = std::vector<Fad<Value>, xsimd::aligned_allocator<Fad<Value>, 64>>;
  /// The variables and then the slopes.
  template <class Value>
  struct Recording {
    Tape<Value> tape;
    std::vector<TapedFad<Value>> numbers;
  };

 public:
  explicit ParametricFunctor(const Model& model)
      : model_(model), size_(Traits::unknowns(model) + Traits::integrals) {
    for (const auto& name : model.parameterNames()) names_.emplace_back(name);
    for (int j = 0; j < count(); ++j) {
      for (int row = 0; row < size_; ++row) entries_.push_back({row, j});
    }
  }

  ParametricModel::Traits traits() const override {
    ParametricModel::Traits own{names_, Traits::unknowns(model_), Traits::hasIntegrand};
    if constexpr (Traits::hasValuesAtTimes) own.times = model_.times();
    return own;
  }

  std::shared_ptr<const Propagator> kernelsAt(const std::vector<double>& p) override {
    const Array own = allocate("parameters", count());
    std::copy(p.begin(), p.end(), own.data());
    return makePropagator(BoundFunctor<Model>{{model_}, own});
  }

  const std::vector<Entry>& entries() const override { return entries_; }

  void evaluate(int lanes, const double* t, const double* u, const double* p,
                const double* /*modes*/, double* f, double* byState,
                double* byParameter) const override {
    if constexpr (Traits::vectorizes) {
      // A pass forward serves a few columns, and a sweep back one row.
      const bool reverses = byParameter != nullptr && count() > std::max(size_, 2 * directions);
      if (reverses && lanes > 1)
        return reverse(tapedPacks_, lanes, t, u, p, f, byState, byParameter);
      if (reverses) return reverse(tapedScalars_, 1, t, u, p, f, byState, byParameter);
      if (lanes > 1) return forward(packs_, lanes, t, u, p, f, byState, byParameter);
    }
    const auto lane = [](double* values, int k) {
      return values != nullptr ? values + k : nullptr;
    };
    for (int k = 0; k < lanes; ++k)
      forward(scalars_, lanes, t + k, u + k, p, f + k, lane(byState, k), lane(byParameter, k));
  }

  Slopes term(Term term, Index k, double t, const double* u, const std::vector<double>& p,
              bool withDerivatives) const override {
    Slopes slopes{valueOf(term, k, t, u, p.data())};
    if (!withDerivatives) return slopes;
    const int n = Traits::unknowns(model_);
    const auto append = [&](int variable, double slope) {
      (variable < n ? slopes.byState : slopes.byParameter).push_back(slope);
    };
    if constexpr (Traits::vectorizes) {
      const TapedFad<double>* x = record(tapedScalars_, 1, u, p.data());
      const Taped<double> change = valueOf(term, k, t, x, x + n).fastAccessDx(0);
      tapedScalars_.tape.sweep(change.value, change.index);
      for (int i = 0; i < n + count(); ++i) append(i, tapedScalars_.tape.derivative(i));
    } else {
      Fads<double> x(u, u + n);
      x.insert(x.end(), p.begin(), p.end());
      for (int first = 0; first < n + count(); first += directions) {
        const int width = std::min(directions, n + count() - first);
        for (int d = 0; d < width; ++d) x[first + d].fastAccessDx(d) = 1;
        const Fad<double> value = valueOf<Fad<double>>(term, k, t, x.data(), x.data() + n);
        for (int d = 0; d < width; ++d) {
          append(first + d, value.fastAccessDx(d));
          x[first + d].fastAccessDx(d) = 0;
        }
      }
    }
    return slopes;
  }

 private:
  int count() const { return static_cast<int>(names_.size()); }

  template <class T>
  T valueOf([[maybe_unused]] Term term, [[maybe_unused]] Index k, double t, const T* u,
            const T* p) const {
    if constexpr (Traits::hasIntegrand) {
      if (term == Term::Integrand) return model_.integrand(t, u, p);
    }
    if constexpr (Traits::hasFinalValue) {
      if (term == Term::Final) return model_.finalValue(t, u, p);
    }
    if constexpr (Traits::hasValuesAtTimes) {
      if (term == Term::AtTime) return model_.valueAt(static_cast<int>(k), t, u, p);
    }
    return T(0.0);
  }

  template <class Value>
  TIMESCHUR_INLINE static Value load(const double* from) {
    if constexpr (std::is_same_v<Value, double>) {
      return *from;
    } else {
      return Value::load(from);
    }
  }
  /// Places lie `stride` apart.
  template <class Value>
  TIMESCHUR_INLINE static void store(const Value& value, double* to, Index place, Index stride) {
    std::memcpy(to + place * stride, static_cast<const void*>(&value), sizeof value);
  }

  /// Restarts the tape. Returns its variables: the unknowns and then the parameters.
  template <class Value>
  TapedFad<Value>* record(Recording<Value>& work, Index stride, const double* u,
                          const double* p) const {
    const int n = Traits::unknowns(model_), variables = n + count();
    work.tape.restart(variables);
    work.numbers.resize(variables + size_);
    for (int i = 0; i < variables; ++i) {
      work.numbers[i].val() = i < n ? load<Value>(u + i * stride) : Value(p[i - n]);
      work.numbers[i].fastAccessDx(0) = {1.0, &work.tape, i};
    }
    return work.numbers.data();
  }

  /// One evaluation on a tape, and a sweep for each row.
  template <class Value>
  void reverse(Recording<Value>& work, Index stride, const double* time, const double* u,
               const double* p, double* f, double* byState, double* byParameter) const {
    const int n = Traits::unknowns(model_);
    const TapedFad<Value>* x = record(work, stride, u, p);
    TapedFad<Value>* slopes = work.numbers.data() + n + count();
    std::fill_n(slopes, size_, TapedFad<Value>(0.0));
    Traits::slopes(model_, load<Value>(time), x, x + n, slopes);
    for (int row = 0; row < size_; ++row) {
      store(slopes[row].val().value, f, row, stride);
      const Taped<Value>& change = slopes[row].fastAccessDx(0);
      work.tape.sweep(change.value, change.index);
      for (int i = 0; byState != nullptr && i < size_; ++i)
        store(i < n ? work.tape.derivative(i) : Value(0.0), byState, row * size_ + i, stride);
      for (int j = 0; j < count(); ++j)
        store(work.tape.derivative(n + j), byParameter, j * size_ + row, stride);
    }
  }

  /// By the unknowns and then the parameters, a few at a time.
  template <class Value>
  __attribute__((flatten)) void forward(Fads<Value>& work, Index stride, const double* time,
                                        const double* u, const double* p, double* f,
                                        double* byState, double* byParameter) const {
    const int n = Traits::unknowns(model_), variables = n + count();
    if (work.empty()) work.assign(variables + size_, Fad<Value>(Value(0.0)));
    Fad<Value>*x = work.data(), *slopes = x + variables;
    for (int i = 0; i < variables; ++i)
      x[i].val() = i < n ? load<Value>(u + i * stride) : Value(p[i - n]);
    const Value t = load<Value>(time);
    const int end = byParameter != nullptr ? variables : byState != nullptr ? n : 0;
    int first = byState != nullptr ? 0 : std::min(n, end);
    do {
      const int width = std::min(directions, end - first);
      for (int d = 0; d < width; ++d) x[first + d].fastAccessDx(d) = 1.0;
      Traits::slopes(model_, t, static_cast<const Fad<Value>*>(x),
                     static_cast<const Fad<Value>*>(x + n), slopes);
      for (int d = 0, column = first; d < width; ++d, ++column) {
        x[column].fastAccessDx(d) = 0.0;
        for (int row = 0; row < size_; ++row) {
          if (column < n) store(slopes[row].fastAccessDx(d), byState, row * size_ + column, stride);
          if (column >= n)
            store(slopes[row].fastAccessDx(d), byParameter, (column - n) * size_ + row, stride);
        }
      }
    } while ((first += directions) < end);
    for (int row = 0; row < size_; ++row) {
      store(slopes[row].val(), f, row, stride);
      if (Traits::hasIntegrand && byState != nullptr)
        store(Value(0.0), byState, row * size_ + n, stride);
    }
  }

  Model model_;
  int size_;
  std::vector<std::string> names_;
  std::vector<Entry> entries_;
  mutable Fads<double> scalars_;
  mutable Fads<std::conditional_t<Traits::vectorizes, FieldPack, double>> packs_;
  // A functor that does not vectorize is promised Sacado's types over doubles, and gets no tape.
  mutable Recording<double> tapedScalars_;
  mutable Recording<std::conditional_t<Traits::vectorizes, FieldPack, double>> tapedPacks_;
};

}  // namespace TimeSchur::Details

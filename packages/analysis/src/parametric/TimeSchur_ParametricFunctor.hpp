#pragma once

// Compiles a user's functor with parameters: its kernels, and its derivatives by Sacado, in
// forward mode or on a tape.

#include <cstring>
#include <utility>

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
  using ListsConditions = std::enable_if_t<(M::conditions > 0)>;
  template <class M>
  using ListsResets = std::enable_if_t<(M::resets > 0)>;
  template <class M>
  using SidedIntegrand = decltype(std::declval<M&>().integrand(0.0, std::declval<const double*>(),
                                                               std::declval<const double*>(),
                                                               std::declval<const bool*>()));
  template <class M>
  using Scalar = std::enable_if_t<!M::vectorize>;

  static_assert((has<Call> || has<ListsConditions>)&&has<Names>,
                "A TimeSchur model with parameters needs `parameterNames() const` and `template "
                "<class Time, class T, class P> void operator()(Time t, const T* u, const P* p, T* "
                "dudt) const`");
  static_assert(has<Integrand> || has<SidedIntegrand> || has<Final> || has<AtTime>,
                "A TimeSchur response needs `integrand`, `finalValue` or `valueAt`");

 public:
  static constexpr bool hasFixedSize = has<FixedSize>;
  static constexpr bool hasIntegrand = has<Integrand> || has<SidedIntegrand>;
  static constexpr bool hasFinalValue = has<Final>;
  static constexpr bool hasValuesAtTimes = has<AtTime>;
  static constexpr bool hasMass = has<Mass>;
  static constexpr bool vectorizes = !has<Scalar>;
  static constexpr int conditions() {
    if constexpr (has<ListsConditions>) return Model::conditions;
    return 0;
  }

  static constexpr int resets() {
    if constexpr (has<ListsResets>) return Model::resets;
    return 0;
  }

  static constexpr int integrals = hasIntegrand ? 1 : 0;

  TIMESCHUR_INLINE static int unknowns([[maybe_unused]] const Model& own) {
    if constexpr (hasFixedSize) {
      return Model::size;
    } else {
      return static_cast<int>(own.size());
    }
  }

  /// `above` is none, or the sides of the conditions.
  template <class Time, class T, class P, class... Sides>
  TIMESCHUR_INLINE static T integrand(const Model& own, const Time& t, const T* u, const P* p,
                                      [[maybe_unused]] const Sides*... above) {
    if constexpr (has<SidedIntegrand>) {
      return own.integrand(t, u, p, above...);
    } else {
      return own.integrand(t, u, p);
    }
  }

  /// f, and then the integrand.
  template <class Time, class T, class P, class... Sides>
  TIMESCHUR_INLINE static void slopes(const Model& own, const Time& t, const T* u, const P* p, T* f,
                                      const Sides*... above) {
    own(t, u, p, above..., f);
    if constexpr (hasIntegrand) f[unknowns(own)] = integrand(own, t, u, p, above...);
  }
};

/// A functor that lists its conditions, at parameters of any type.
template <class Model, class P>
struct AtParameters {
  static constexpr int size = Model::size + ParametricTraits<Model>::integrals;
  static constexpr int conditions = Model::conditions;

  template <class Time, class T>
  TIMESCHUR_INLINE void switching(const Time& t, const T* u, T* g) const {
    model.switching(t, u, p, g);
  }

  template <class Time, class T, class Side>
  TIMESCHUR_INLINE void operator()(const Time& t, const T* u, const Side* above, T* dudt) const {
    ParametricTraits<Model>::slopes(model, t, u, p, dudt, above);
  }

  const Model& model;
  const P* p;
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

  static constexpr int conditions = Traits::conditions();
  static constexpr int resets = Traits::resets();

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    if constexpr (conditions == 0)
      Traits::slopes(this->model, t, u, static_cast<const double*>(p.data()), dudt);
  }

  template <class Time, class T, class Side>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, const Side* above, T* dudt) const {
    Traits::slopes(this->model, t, u, static_cast<const double*>(p.data()), dudt, above);
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void switching(Time t, const T* u, T* g) const {
    this->model.switching(t, u, static_cast<const double*>(p.data()), g);
  }

  KOKKOS_FUNCTION void reset(int k, double t, double* u) const {
    this->model.reset(k, t, u, static_cast<const double*>(p.data()));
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
  static constexpr bool isTaped = Traits::vectorizes && Traits::conditions() == 0;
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
    return makePropagator(boundAt(p));
  }

  std::shared_ptr<const Conditions> conditionsAt(
      [[maybe_unused]] const std::vector<double>& p) override {
    if constexpr (Traits::conditions() > 0) {
      const auto own = std::make_shared<FunctorConditions<BoundFunctor<Model>>>(boundAt(p));
      own->byParameter = [model = model_, p](int k, double t, const double* u) {
        using Dual = Sacado::Fad::SFad<double, 1>;
        std::vector<Dual> x(u, u + Model::size), moved(p.begin(), p.end()), g(Model::conditions);
        std::vector<double> slopes;
        for (Dual& parameter : moved) {
          parameter.fastAccessDx(0) = 1;
          model.switching(Dual(t), std::as_const(x).data(), std::as_const(moved).data(), g.data());
          slopes.push_back(g[k].fastAccessDx(0));
          parameter.fastAccessDx(0) = 0;
        }
        return slopes;
      };
      return own;
    }
    return nullptr;
  }

  const std::vector<Entry>& entries() const override { return entries_; }

  void evaluate(int lanes, const double* t, const double* u, const double* p, const double* modes,
                double* f, double* byState, double* byParameter) const override {
    if constexpr (isTaped) {
      // A pass forward serves a few columns, and a sweep back one row.
      const bool reverses = byParameter != nullptr && count() > std::max(size_, 2 * directions);
      if (reverses && lanes > 1)
        return reverse(tapedPacks_, lanes, t, u, p, f, byState, byParameter);
      if (reverses) return reverse(tapedScalars_, 1, t, u, p, f, byState, byParameter);
    }
    if constexpr (Traits::vectorizes) {
      if (lanes > 1) return forward(packs_, lanes, t, u, p, modes, f, byState, byParameter);
    }
    const auto lane = [](auto* values, int k) { return values != nullptr ? values + k : nullptr; };
    for (int k = 0; k < lanes; ++k) {
      forward(scalars_, lanes, t + k, u + k, p, lane(modes, k), f + k, lane(byState, k),
              lane(byParameter, k));
    }
  }

  Slopes term(Term term, Index k, double t, const double* u, const std::vector<double>& p,
              bool withDerivatives) const override {
    Slopes slopes{valueOf(term, k, t, u, p.data())};
    if (!withDerivatives) return slopes;
    const int n = Traits::unknowns(model_);
    const auto append = [&](int variable, double slope) {
      (variable < n ? slopes.byState : slopes.byParameter).push_back(slope);
    };
    if constexpr (isTaped) {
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

  BoundFunctor<Model> boundAt(const std::vector<double>& p) const {
    const Array own = allocate("parameters", count());
    std::copy(p.begin(), p.end(), own.data());
    return {{model_}, own};
  }

  template <class T>
  T valueOf([[maybe_unused]] Term term, [[maybe_unused]] Index k, double t, const T* u,
            const T* p) const {
    if constexpr (Traits::hasIntegrand && Traits::conditions() > 0) {
      if (term == Term::Integrand) {
        using Own = AtParameters<Model, T>;
        T f[Own::size];
        Switched<Own, Own::size>::slopes(Own{model_, p}, t, u, static_cast<const double*>(nullptr),
                                         f);
        return f[Model::size];
      }
    } else if constexpr (Traits::hasIntegrand) {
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
                                        const double* u, const double* p,
                                        [[maybe_unused]] const double* modes, double* f,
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
      const Fad<Value>*state = x, *parameters = x + n;
      if constexpr (Traits::conditions() > 0) {
        using Own = AtParameters<Model, Fad<Value>>;
        Value own[Own::conditions];
        for (int k = 0; modes != nullptr && k < Own::conditions; ++k)
          own[k] = load<Value>(modes + k * stride);
        Switched<Own, Own::size>::slopes(
            Own{model_, parameters}, t, state,
            modes != nullptr ? static_cast<const Value*>(own) : nullptr, slopes);
      } else {
        Traits::slopes(model_, t, state, parameters, slopes);
      }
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

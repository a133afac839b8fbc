#pragma once

// Reverse mode from Sacado's forward mode. The rules of a Fad are linear in its derivative: they
// only scale, add and select. So if that derivative is a differential on a Tape, they record the
// linearization. A functor still gets a Fad, with all of Sacado's functions and overloads.

#include <Sacado_Fad_SFad.hpp>
#include <cmath>
#include <type_traits>

#include "parametric/TimeSchur_Tape.hpp"

namespace TimeSchur::Details {

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and operators
#define TIMESCHUR_ASSIGNMENT(op) \
  Taped& operator op##=(const Taped& b) { return *this = *this op b; }
#define TIMESCHUR_COMPARISON(op) \
  friend MaskOf<Value> operator op(const Taped& a, const Taped& b) { return a.value op b.value; }
#define TIMESCHUR_FUNCTION(name)      \
  friend Taped name(const Taped& a) { \
    using std::name;                  \
    return name(a.value);             \
  }
#define TIMESCHUR_FUNCTION2(name)                     \
  friend Taped name(const Taped& a, const Taped& b) { \
    using std::name;                                  \
    return name(a.value, b.value);                    \
  }
// NOLINTEND(bugprone-macro-parentheses)

/// The number `value`, or, if there is a `tape`, that times its differential number `index`. A
/// number that is added to a differential is the derivative of a constant, and counts as zero.
template <class Value>
struct Taped {
  Value value;
  Tape<Value>* tape = nullptr;
  int index = -1;

  Taped() : value(0.0) {}
  template <class Number, class = std::enable_if_t<std::is_convertible_v<Number, Value>>>
  Taped(const Number& number) : value(number) {}  // NOLINT(google-explicit-constructor)
  Taped(const Value& weight, Tape<Value>* on, int k) : value(weight), tape(on), index(k) {}

  friend Taped operator+(const Taped& a, const Taped& b) {
    if (a.index == b.index) return {a.value + b.value, a.tape, a.index};
    if (a.tape == nullptr || b.tape == nullptr) return a.tape != nullptr ? a : b;
    return {1.0, a.tape, a.tape->add(a.value, a.index, b.value, b.index)};
  }
  friend Taped operator*(const Taped& a, const Taped& b) {
    return {a.value * b.value, a.tape != nullptr ? a.tape : b.tape, std::max(a.index, b.index)};
  }
  friend Taped operator/(const Taped& a, const Taped& b) {
    return {a.value / b.value, a.tape, a.index};
  }
  friend Taped operator+(const Taped& a) { return a; }
  friend Taped operator-(const Taped& a) { return {-a.value, a.tape, a.index}; }
  friend Taped operator-(const Taped& a, const Taped& b) { return a + -b; }

  friend Taped blend(const MaskOf<Value>& mask, const Taped& a, const Taped& b) {
    if (a.index == b.index) return {blend(mask, a.value, b.value), a.tape, a.index};
    const Value zero = 0.0;
    return Taped(blend(mask, a.value, zero), a.tape, a.index) +
           Taped(blend(mask, zero, b.value), b.tape, b.index);
  }
  // NOLINTNEXTLINE(readability-identifier-naming): Sacado's name
  friend Taped if_then_else(const MaskOf<Value>& mask, const Taped& a, const Taped& b) {
    return blend(mask, a, b);
  }

  TIMESCHUR_ASSIGNMENT(+)
  TIMESCHUR_ASSIGNMENT(-)
  TIMESCHUR_ASSIGNMENT(*)
  TIMESCHUR_ASSIGNMENT(/)

  // Only numbers get here.
  TIMESCHUR_COMPARISON(<)
  TIMESCHUR_COMPARISON(<=)
  TIMESCHUR_COMPARISON(>)
  TIMESCHUR_COMPARISON(>=)
  TIMESCHUR_COMPARISON(==)
  TIMESCHUR_COMPARISON(!=)
  TIMESCHUR_FUNCTION(abs)
  TIMESCHUR_FUNCTION(fabs)
  TIMESCHUR_FUNCTION(floor)
  TIMESCHUR_FUNCTION(ceil)
  TIMESCHUR_FUNCTION(sqrt)
  TIMESCHUR_FUNCTION(cbrt)
  TIMESCHUR_FUNCTION(erf)
  TIMESCHUR_FUNCTION(exp)
  TIMESCHUR_FUNCTION(expm1)
  TIMESCHUR_FUNCTION(log)
  TIMESCHUR_FUNCTION(log10)
  TIMESCHUR_FUNCTION(log1p)
  TIMESCHUR_FUNCTION(sin)
  TIMESCHUR_FUNCTION(cos)
  TIMESCHUR_FUNCTION(tan)
  TIMESCHUR_FUNCTION(asin)
  TIMESCHUR_FUNCTION(acos)
  TIMESCHUR_FUNCTION(atan)
  TIMESCHUR_FUNCTION(sinh)
  TIMESCHUR_FUNCTION(cosh)
  TIMESCHUR_FUNCTION(tanh)
  TIMESCHUR_FUNCTION(asinh)
  TIMESCHUR_FUNCTION(acosh)
  TIMESCHUR_FUNCTION(atanh)
  TIMESCHUR_FUNCTION2(pow)
  TIMESCHUR_FUNCTION2(atan2)
  TIMESCHUR_FUNCTION2(min)
  TIMESCHUR_FUNCTION2(max)
};

#undef TIMESCHUR_ASSIGNMENT
#undef TIMESCHUR_COMPARISON
#undef TIMESCHUR_FUNCTION
#undef TIMESCHUR_FUNCTION2

/// What a functor computes with while a tape records.
template <class Value>
using TapedFad = Sacado::Fad::SFad<Taped<Value>, 1>;

}  // namespace TimeSchur::Details

template <class Lanes>
struct Sacado::IsSimdType<TimeSchur::Details::Taped<Lanes>> : Sacado::IsSimdType<Lanes> {};

template <>
struct Sacado::ScalarType<TimeSchur::Details::Taped<double>> {
  using type = double;
};

template <>
struct Sacado::ScalarValue<TimeSchur::Details::Taped<double>> {
  static const double& eval(const TimeSchur::Details::Taped<double>& x) { return x.value; }
};

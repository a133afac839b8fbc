#pragma once

#include <Sacado_Fad_SFad.hpp>

#include "simd/TimeSchur_Pack.hpp"

namespace TimeSchur {

/// `condition ? a : b` for models, whose numbers hold several subdomains that may disagree on the
/// condition. Both alternatives are evaluated. Name the type: `select<T>(t < 1, u[0], 0.0)`.
template <class T, class Condition>
TIMESCHUR_INLINE T select(const Condition& condition, const T& a, const T& b) {
  if constexpr (Sacado::IsADType<T>::value) {
    T result = a;
    result.val() = select(condition, a.val(), b.val());
    for (int i = 0; i < a.size(); ++i) result.fastAccessDx(i) = select(condition, a.dx(i), b.dx(i));
    return result;
  } else if constexpr (std::is_same_v<Condition, bool>) {
    return condition ? a : b;
  } else {
    return blend(condition, a, b);
  }
}

}  // namespace TimeSchur

#pragma once

#include <cmath>

#include "device/TimeSchur_Portability.hpp"
#include "simd/TimeSchur_Xsimd.hpp"

namespace TimeSchur::Details {

/// sum over k from `First` to 8 of (-z)^(k - First) / (2 k + Odd)!
template <int First, int Odd, class Batch>
TIMESCHUR_INLINE Batch taylorTail(const Batch& z) {
  constexpr double coefficient = [] {
    double factorial = 1;
    for (int n = 2; n <= 2 * First + Odd; ++n) factorial *= n;
    return 1 / factorial;
  }();
  if constexpr (First == 8) {
    return Batch(coefficient);
  } else {
    return fused(-z, taylorTail<First + 1, Odd>(z), Batch(coefficient));
  }
}

/// `function`(x) for a trigonometric function that takes a batch and a double.
///
/// From 2^18 pi on, xsimd reduces its arguments lane by lane, with a shift that C++17 leaves
/// undefined. The C library takes those.
template <class Batch, class Function>
__attribute__((noinline)) Batch libraryTrigonometry(Batch x, Function function) {
  if (xsimd::all(xsimd::abs(x) < Batch(0x1p18 * M_PI))) return function(x);
  double lanes[Batch::size];
  x.store_unaligned(lanes);
  for (double& lane : lanes) lane = function(lane);
  return Batch::load_unaligned(lanes);
}

template <class Batch>
Batch libraryTan(const Batch& x) {
  return libraryTrigonometry(x, [](auto angle) {
    using std::tan;
    return tan(angle);
  });
}

/// sin(x + Quarters pi / 2), for Quarters 0 or 1, to about one unit of round-off.
///
/// A driven model spends most of its time here, with arguments that grow with t, and xsimd reduces
/// those above 8e5 lane by lane. With fused multiply-adds, r = x - n pi / 2 takes three operations.
template <int Quarters, class Batch>
TIMESCHUR_INLINE Batch sine(const Batch& x) {
#ifdef __FMA__
  if (__builtin_expect(xsimd::all(xsimd::abs(x) < Batch(1e12)), 1)) {
    constexpr double halfPi[] = {1.5707963267948966, 6.123233995736766e-17,
                                 -1.4973849048591698e-33};
    const Batch n = xsimd::nearbyint(x * Batch(1 / halfPi[0]));
    Batch r = x;
    for (const double part : halfPi) r = fused(n, Batch(-part), r);
    const Batch z = r * r;
    const Batch sinR = fused(-r * z, taylorTail<1, 1>(z), r);
    const Batch cosR = fused(-z, taylorTail<1, 0>(z), Batch(1.0));
    // The quadrant, as -2, -1, 0, 1 or 2.
    const Batch turns = n + Batch(double{Quarters});
    const Batch quadrant = fused(Batch(-4.0), xsimd::nearbyint(Batch(0.25) * turns), turns);
    const Batch side = xsimd::abs(quadrant);
    return xsimd::select(side == Batch(1.0), quadrant * cosR, (Batch(1.0) - side) * sinR);
  }
#endif
  return libraryTrigonometry(x, [](auto angle) {
    using std::cos, std::sin;
    return Quarters == 0 ? sin(angle) : cos(angle);
  });
}

}  // namespace TimeSchur::Details

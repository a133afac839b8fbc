#pragma once

#include <cstdint>
#include <cstring>

namespace TimeSchur::Expressions {

/// A double's place among all doubles: neighbours differ by one, and -0 is 0.
using Ordinal = std::uint64_t;
inline constexpr Ordinal ordinalOfZero = Ordinal{1} << 63;

inline Ordinal ordinalOf(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return bits < ordinalOfZero ? ordinalOfZero + bits : ordinalOfZero - (bits - ordinalOfZero);
}

inline double doubleAt(Ordinal place) {
  const std::uint64_t bits =
      place >= ordinalOfZero ? place - ordinalOfZero : ordinalOfZero + (ordinalOfZero - place);
  double x = 0;
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

/// The neighbours of a finite double.
inline double justBefore(double x) { return doubleAt(ordinalOf(x) - 1); }
inline double justAfter(double x) { return doubleAt(ordinalOf(x) + 1); }

}  // namespace TimeSchur::Expressions

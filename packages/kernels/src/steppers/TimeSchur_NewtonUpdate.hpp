#pragma once

#include "simd/TimeSchur_Lanes.hpp"
#include "simd/TimeSchur_Workspace.hpp"

namespace TimeSchur::Details {

/// Whether a row's residual is too large for a small update to mean convergence:
///   residual > mass (move / 1000 + 1e-12 size),
/// for its component's `move` over the step. A huge slope, as of sqrt(p - q + tiny) at p = q, makes
/// the update small far from the root. In an algebraic row the bound is termOf(l) / 1000 for each
/// nonzero term, or 0 while its component rests. All but `mass` are magnitudes.
template <class Value, class Terms>
TIMESCHUR_INLINE MaskOf<Value> isResidualLarge(const Value& residual, double mass,
                                               const Value& move, const Value& size, int terms,
                                               const Terms& termOf) {
  constexpr double share = 1e-3;
  const Value negligible = 1e-12 * size;
  if (mass != 0) return residual > magnitude(mass) * (negligible + share * move);
  MaskOf<Value> isLarge = residual > Value(0.0) && move < negligible;
  for (int l = 0; l < terms; ++l) {
    const Value term = termOf(l);
    isLarge = isLarge || (term > Value(0.0) && residual > share * term);
  }
  return isLarge;
}

/// What Newton's method would subtract from the stage values, and the ways of applying it.
template <class Value, int Size>
class NewtonUpdate {
  using Mask = MaskOf<Value>;

 public:
  TIMESCHUR_INLINE NewtonUpdate(Arena& arena, int size, double tolerance)
      : n_(size), tolerance_(tolerance), next_(arena, size), last_(arena, size) {}

  TIMESCHUR_INLINE Value* data() { return next_.data(); }
  TIMESCHUR_INLINE Value& operator[](int i) { return next_[i]; }

  TIMESCHUR_INLINE void forgetLast() {
    for (int i = 0; i < n_; ++i) last_[i] = 0.0;
  }

  /// Whether each entry i is within the tolerance of sizeOf(i).
  template <class Sizes>
  TIMESCHUR_INLINE Mask isWithin(const Sizes& sizeOf) const {
    Mask small = magnitude(next_[0]) <= tolerance_ * sizeOf(0);
    for (int i = 1; i < n_; ++i) small = small && magnitude(next_[i]) <= tolerance_ * sizeOf(i);
    return small;
  }
  TIMESCHUR_INLINE Mask isSmall(const Value* values) const {
    return isWithin([&](int i) { return magnitude(values[i]); });
  }
  TIMESCHUR_INLINE bool isFinite() { return allLanes(allFinite(data(), n_)); }

  TIMESCHUR_INLINE void apply(Value* values) const {
    for (int i = 0; i < n_; ++i) values[i] -= next_[i];
  }

  /// Lanes whose update is not finite undo half of their last one; the others apply theirs. Returns
  /// false once no lane moves.
  TIMESCHUR_INLINE bool applyOrBacktrack(Value* values, bool damps) {
    const Mask finite = allFinite(data(), n_);
    Mask moving = finite && !isSmall(values);
    for (int i = 0; i < n_; ++i) {
      last_[i] = blend(finite, damps ? damped(i) : next_[i], 0.5 * last_[i]);
      values[i] -= blend(finite, last_[i], -last_[i]);
      moving = moving || (!finite && last_[i] != Value(0.0));
    }
    return anyLane(moving);
  }

  /// U(i) -= update(i) + sign(update(i)) 2 (i + 2) eps |U(i)|. The factors differ so that the
  /// values and their differences all change.
  TIMESCHUR_INLINE void applyPerturbed(Value* values) {
    for (int i = 0; i < n_; ++i) {
      const Value extra = 2 * (i + 2) * machineEpsilon * magnitude(values[i]);
      last_[i] = next_[i] + blend(next_[i] < Value(0.0), -extra,
                                  blend(next_[i] > Value(0.0), extra, Value(0.0)));
      values[i] -= last_[i];
    }
  }

 private:
  /// The update, limited to between -0.5 and 1.2 times the last. That breaks a cycle around a kink,
  /// as bisection would.
  TIMESCHUR_INLINE Value damped(int i) const {
    const Value growth = next_[i] / last_[i];
    const Value limited = blend(growth < Value(-0.5), -0.5 * last_[i],
                                blend(growth > Value(1.2), 1.2 * last_[i], next_[i]));
    return blend(last_[i] == Value(0.0), next_[i], limited);
  }

  Extent<Size> n_;
  double tolerance_;
  Buffer<Value, Size> next_;
  Buffer<Value, Size> last_;
};

}  // namespace TimeSchur::Details

#pragma once

#include "simd/TimeSchur_Lanes.hpp"
#include "simd/TimeSchur_Workspace.hpp"

namespace TimeSchur::Details {

/// Factors one small matrix in each lane, with row pivoting lane by lane. Where a matrix is
/// singular or not finite, its solutions are not finite.
template <class Value, int Size>
class SmallLU {
 public:
  TIMESCHUR_INLINE SmallLU(Arena& arena, int size)
      : n_(size), a_(arena, size * size), pivotRow_(arena, size), swaps_(arena, size) {}

  /// An entry of the matrix, until factor() overwrites it.
  TIMESCHUR_INLINE Value& operator()(int row, int column) { return a_[row * n_ + column]; }

  TIMESCHUR_INLINE void factor() {
    if constexpr (isShared) {
      anySwaps_ = callOutOfLine([own = *this] {
        SmallLU copy = own;
        copy.factorInline();
        return copy.anySwaps_;
      });
    } else {
      factorInline();
    }
  }

  /// x = inv(A) x
  TIMESCHUR_INLINE void solve(Value* x) {
    if constexpr (isShared) {
      callOutOfLine([own = *this, x] { SmallLU(own).solveInline(x); });
    } else {
      solveInline(x);
    }
  }

  /// x = inv(A') x. The factors of A' itself would round differently, and for a stiff A far worse.
  TIMESCHUR_INLINE void solveTransposed(Value* x) {
    static_assert(Size != 2, "Cramer's rule leaves no factors");
    loop<Size>(0, n_, [&](int i) {
      Value sum = x[i];
      loop<Size>(0, i, [&](int j) { sum -= (*this)(j, i) * x[j]; });
      x[i] = sum * (*this)(i, i);
    });
    loop<Size>(0, n_, [&](int fromEnd) {
      const int i = n_ - 1 - fromEnd;
      Value sum = x[i];
      loop<Size>(i + 1, n_, [&](int j) { sum -= (*this)(j, i) * x[j]; });
      x[i] = sum;
    });
    if (anySwaps_) loop<Size>(0, n_, [&](int fromEnd) { swapEntry(n_ - 1 - fromEnd, x); });
  }

  /// After factor(): the largest relative error that cancellation may have left in a pivot.
  TIMESCHUR_INLINE Value pivotNoise() {
    if constexpr (Size == 2) {
      return machineEpsilon * magnitude(a_[1] * a_[2] * pivotRow_[0]);
    } else {
      Value largest = 0.0;
      loop<Size>(1, n_, [&](int k) {
        Value terms = 0.0;
        loop<Size>(0, k, [&](int j) { terms += magnitude((*this)(k, j) * (*this)(j, k)); });
        terms *= magnitude((*this)(k, k));
        largest = blend(largest < terms, terms, largest);
      });
      return machineEpsilon * largest;
    }
  }

 private:
  // A copy goes out of line, lest its owner be kept out of the registers too.
  static constexpr bool isShared = Size == dynamic && laneCount<Value> > 1;

  /// An infinite pivot must give NaN, as 0 times it does: zeros would pass for a converged update.
  TIMESCHUR_INLINE void factorInline() {
    if constexpr (Size == 2) {
      const Value determinant = a_[0] * a_[3] - a_[1] * a_[2];
      pivotRow_[0] = (1.0 + 0.0 * determinant) / determinant;
    } else {
      anySwaps_ = false;
      Value notFinite = 0.0;  // gathered apart, so that no division waits for it
      loop<Size>(0, n_, [&](int k) {
        pivot(k);
        notFinite += 0.0 * (*this)(k, k);
        eliminate(k);
      });
      (*this)(n_ - 1, n_ - 1) += notFinite;
    }
  }

  TIMESCHUR_INLINE void solveInline(Value* x) {
    if constexpr (Size == 2) {
      const Value first = (a_[3] * x[0] - a_[1] * x[1]) * pivotRow_[0];
      x[1] = (a_[0] * x[1] - a_[2] * x[0]) * pivotRow_[0];
      x[0] = first;
    } else {
      if (anySwaps_) loop<Size>(0, n_, [&](int k) { swapEntry(k, x); });
      loop<Size>(1, n_, [&](int i) {
        Value sum = x[i];
        loop<Size>(0, i, [&](int j) { sum -= (*this)(i, j) * x[j]; });
        x[i] = sum;
      });
      loop<Size>(0, n_, [&](int fromEnd) {
        const int i = n_ - 1 - fromEnd;
        Value sum = x[i];
        loop<Size>(i + 1, n_, [&](int j) { sum -= (*this)(i, j) * x[j]; });
        x[i] = sum * (*this)(i, i);
      });
    }
  }

  TIMESCHUR_INLINE static void swapWhere(const MaskOf<Value>& mask, Value& a, Value& b) {
    const Value oldA = a;
    a = blend(mask, b, a);
    b = blend(mask, oldA, b);
  }

  TIMESCHUR_INLINE void swapEntry(int k, Value* x) {
    if (swaps_[k])
      loop<Size>(k + 1, n_, [&](int i) { swapWhere(pivotRow_[k] == Value(i), x[k], x[i]); });
  }

  // Row swaps are slow in lanes, so the diagonal stays unless another entry is 4 times larger.
  TIMESCHUR_INLINE void pivot(int k) {
    Value largest = 4.0 * magnitude((*this)(k, k));
    swaps_[k] = false;
    loop<Size>(k + 1, n_, [&](int i) { swaps_[k] |= anyLane(largest < magnitude((*this)(i, k))); });
    if (__builtin_expect(!swaps_[k], 1)) return;
    anySwaps_ = true;
    Value row(k);
    loop<Size>(k + 1, n_, [&](int i) {
      const Value candidate = magnitude((*this)(i, k));
      row = blend(largest < candidate, Value(i), row);
      largest = blend(largest < candidate, candidate, largest);
    });
    pivotRow_[k] = row;
    loop<Size>(k + 1, n_, [&](int i) {
      const MaskOf<Value> chosen = row == Value(i);
      if (anyLane(chosen))
        loop<Size>(0, n_, [&](int j) { swapWhere(chosen, (*this)(k, j), (*this)(i, j)); });
    });
  }

  TIMESCHUR_INLINE void eliminate(int k) {
    const Value inverse = 1.0 / (*this)(k, k);
    (*this)(k, k) = inverse;
    loop<Size>(k + 1, n_, [&](int i) {
      // Larger systems are mostly zeros.
      if (Size == dynamic && allLanes((*this)(i, k) == Value(0.0))) return;
      const Value multiplier = (*this)(i, k) * inverse;
      (*this)(i, k) = multiplier;
      loop<Size>(k + 1, n_, [&](int j) { (*this)(i, j) -= multiplier * (*this)(k, j); });
    });
  }

  bool anySwaps_ = false;
  Extent<Size> n_;
  Buffer<Value, Size * Size> a_;  // L below the diagonal, U above, reciprocal pivots on it
  Buffer<Value, Size> pivotRow_;  // for Cramer's rule, the reciprocal determinant
  Buffer<bool, Size> swaps_;
};

}  // namespace TimeSchur::Details

#pragma once

// The kernels of a Recurrence: products with its blocks, and substitution through a level.

#include <cmath>
#include <string_view>

#include "simd/TimeSchur_Workspace.hpp"
#include "sweeps/TimeSchur_Recurrence.hpp"

namespace TimeSchur::Details {

inline constexpr int widestUnrolled = 4;

/// y = Phi(k) x or Phi(k)' x
template <int Width>
TIMESCHUR_INLINE void multiplyByBlock(const Blocks& blocks, Index k, bool transposed,
                                      const double* x, double* __restrict__ y) {
  const Extent<Width> n(blocks.width);
  const double* phi = blocks.phi + k * n * n;
  if (blocks.isPinned(k)) {
    for (int i = 0; i < n; ++i) y[i] = 0;
  } else if (transposed) {
    for (int j = 0; j < n; ++j) {
      double sum = 0;
      for (int i = 0; i < n; ++i) sum += phi[j * n + i] * x[i];
      y[j] = sum;
    }
  } else {
    for (int i = 0; i < n; ++i) y[i] = phi[i] * x[0];
    for (int j = 1; j < n; ++j) {
      for (int i = 0; i < n; ++i) y[i] += phi[j * n + i] * x[j];
    }
  }
}

/// For each point, as multiplyByBlocks() says.
struct BlockProduct {
  static constexpr std::string_view label = "TimeSchur::multiplyByBlocks";
  Blocks blocks;
  bool transposed;
  int columns;
  const double* x;
  double* y;
};

template <int Width>
struct BlockProductKernel : BlockProduct {
  using Request = BlockProduct;

  TIMESCHUR_INLINE void operator()(Index k) const {
    const Extent<Width> n(blocks.width);
    for (int c = 0; c < columns; ++c) {
      const Index here = (k * columns + c) * n;
      const Index before = here - Index{columns} * n;
      multiplyByBlock<Width>(blocks, k, transposed, x + (transposed ? here : before),
                             y + (transposed ? before : here));
    }
  }
};

/// For each entry: y(j) = |Phi(j)| |before(j)|.
struct BlockMagnitudes {
  static constexpr std::string_view label = "TimeSchur::blockMagnitudes";
  Blocks blocks;
  const double* before;
  double* y;

  TIMESCHUR_INLINE void operator()(Index entry) const {
    const int n = blocks.width;
    const Index k = entry / n;
    double sum = 0;
    for (int j = 0; j < n && !blocks.isPinned(k); ++j)
      sum += ::fabs(blocks.phi[(k * n + j) * n + entry % n] * before[k * n + j]);
    y[entry] = sum;
  }
};

/// The local problems of one level: each element steps through its points independently. The
/// elements are shared out among workers.
struct ElementMarch {
  static constexpr std::string_view label = "TimeSchur::march";
  Blocks blocks;
  Index ratio = 0;
  Index firstElement = 0;
  int columns = 1;
  bool transposed = false;
  bool isFinest = false;
  const double* g = nullptr;         // null: the homogeneous problem, from the identity
  const double* incoming = nullptr;  // for each element; null: zero
  double* outgoing = nullptr;        // for each element; optional
  double* values = nullptr;          // for each point: the solution, or above, what comes in
  Index elements = 0;
  Index workers = 0;
  char* scratch = nullptr;
  std::size_t scratchPerWorker = 0;

  TIMESCHUR_INLINE void pointsOf(Index element, Index& begin, Index& end) const {
    const Index count = blocks.points.end - blocks.points.begin;
    const Index last = (firstElement + element) * ratio - blocks.points.begin;
    begin = ratio == 0 || last < ratio ? 0 : last - ratio + 1;
    end = ratio == 0 || last >= count ? count : last + 1;
  }
};

inline constexpr int lockstep = 4;  ///< Elements that one worker takes at once.

template <int Width>
struct MarchKernel : ElementMarch {
  using Request = ElementMarch;

  KOKKOS_FUNCTION void operator()(Index worker) const {
    Arena arena(scratch + worker * scratchPerWorker);
    Buffer<double, Width> carry(arena, blocks.width);
    Buffer<double, Width> product(arena, blocks.width);
    const Index last = (worker + 1) * elements / workers;
    for (Index e = worker * elements / workers; e < last; ++e) {
      if constexpr (Width != dynamic) {
        if (e + lockstep <= last && marchInLockstep(e)) {
          e += lockstep - 1;
          continue;
        }
      }
      for (int c = 0; c < columns; ++c) march(e, c, carry.data(), product.data());
    }
  }

  /// The common case. One element is a chain of dependent products, so several go together.
  TIMESCHUR_INLINE bool marchInLockstep(Index element) const {
    Index begin = 0;
    Index end = 0;
    Index unused = 0;
    pointsOf(element, begin, unused);
    pointsOf(element + lockstep - 1, unused, end);
    if (transposed || !isFinest || blocks.period > 0 || blocks.isPinned(begin) || ratio == 0 ||
        end - begin != lockstep * ratio)
      return false;
    for (int c = 0; c < columns; ++c) {
      if (g == nullptr)
        marchInLockstep<false, false>(element, begin, c);
      else if (values == nullptr)
        marchInLockstep<true, false>(element, begin, c);
      else
        marchInLockstep<true, true>(element, begin, c);
    }
    return true;
  }

  template <bool HasLoad, bool Stores>
  TIMESCHUR_INLINE void marchInLockstep(Index element, Index begin, int column) const {
    double carries[lockstep][Width];
    for (int e = 0; e < lockstep; ++e) start(element + e, column, carries[e]);
    for (Index taken = 0; taken < ratio; ++taken) {
      loop<lockstep>(0, lockstep, [&](int e) {
        const Index k = begin + e * ratio + taken;
        const Index slot = (k * columns + column) * Width;
        const double* phi = blocks.phi + k * Width * Width;
        double sum[Width];
        for (int i = 0; i < Width; ++i) sum[i] = phi[i] * carries[e][0];
        for (int j = 1; j < Width; ++j) {
          for (int i = 0; i < Width; ++i) sum[i] += phi[j * Width + i] * carries[e][j];
        }
        for (int i = 0; i < Width; ++i) carries[e][i] = HasLoad ? sum[i] + g[slot + i] : sum[i];
        for (int i = 0; Stores && i < Width; ++i) values[slot + i] = carries[e][i];
      });
    }
    for (int e = 0; e < lockstep; ++e) finish(element + e, column, carries[e]);
  }

  TIMESCHUR_INLINE void start(Index element, int column, double* carry) const {
    const Extent<Width> n(blocks.width);
    const Index slot = (element * columns + column) * n;
    for (int i = 0; i < n; ++i) {
      carry[i] = incoming != nullptr ? incoming[slot + i] : g == nullptr && i == column ? 1 : 0;
    }
  }

  TIMESCHUR_INLINE void finish(Index element, int column, const double* carry) const {
    const Extent<Width> n(blocks.width);
    for (int i = 0; outgoing != nullptr && i < n; ++i)
      outgoing[(element * columns + column) * n + i] = carry[i];
  }

  TIMESCHUR_INLINE void march(Index element, int column, double* carry, double* product) const {
    start(element, column, carry);
    Index begin = 0;
    Index end = 0;
    pointsOf(element, begin, end);
    for (Index taken = 0; taken < end - begin; ++taken) {
      cross(transposed ? end - 1 - taken : begin + taken, column, carry, product);
    }
    finish(element, column, carry);
  }

  // Transposed, y(j) = carry + g(j) passes on Phi(j)' y(j). The levels above join such maps,
  // which makes theirs carry -> Phi' carry + g.
  TIMESCHUR_INLINE void cross(Index k, int column, double* carry, double* product) const {
    const Extent<Width> n(blocks.width);
    const Index slot = (k * columns + column) * n;
    const bool addsFirst = transposed && isFinest;
    const bool storesLast = isFinest && !transposed;
    for (int i = 0; addsFirst && i < n; ++i) carry[i] += g[slot + i];
    for (int i = 0; values != nullptr && !storesLast && i < n; ++i) values[slot + i] = carry[i];
    multiplyByBlock<Width>(blocks, k, transposed, carry, product);
    for (int i = 0; i < n; ++i) {
      carry[i] = g != nullptr && !addsFirst ? product[i] + g[slot + i] : product[i];
    }
    for (int i = 0; values != nullptr && storesLast && i < n; ++i) values[slot + i] = carry[i];
  }
};

}  // namespace TimeSchur::Details

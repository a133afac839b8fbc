#include "TimeSchur_Recurrence.hpp"

#include <algorithm>
#include <type_traits>

#include "TimeSchur_Workspace.hpp"

namespace TimeSchur::Details {
namespace {

template <class Action>
void withFixedWidth(int width, const Action& action) {
  switch (width) {
    case 1:
      return action(std::integral_constant<int, 1>());
    case 2:
      return action(std::integral_constant<int, 2>());
    case 3:
      return action(std::integral_constant<int, 3>());
    case 4:
      return action(std::integral_constant<int, 4>());
    default:
      return action(std::integral_constant<int, dynamic>());
  }
}

/// y = Phi(k) x or Phi(k)' x
template <int Width>
TIMESCHUR_INLINE void multiply(const Blocks& blocks, Index k, bool transposed, const double* x,
                               double* __restrict__ y) {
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

template <int Width>
struct MultiplyKernel {
  Blocks blocks;
  bool transposed;
  int columns;
  const double* x;
  double* y;

  TIMESCHUR_INLINE void operator()(Index k) const {
    const Extent<Width> n(blocks.width);
    for (int c = 0; c < columns; ++c) {
      const Index here = (k * columns + c) * n;
      const Index before = here - Index{columns} * n;
      multiply<Width>(blocks, k, transposed, x + (transposed ? here : before),
                      y + (transposed ? before : here));
    }
  }
};

/// The local problems of one level: each element steps through its points independently.
struct March {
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

  TIMESCHUR_INLINE void pointsOf(Index element, Index& begin, Index& end) const {
    const Index count = blocks.points.end - blocks.points.begin;
    const Index last = (firstElement + element) * ratio - blocks.points.begin;
    begin = ratio == 0 || last < ratio ? 0 : last - ratio + 1;
    end = ratio == 0 || last >= count ? count : last + 1;
  }
};

constexpr int lockstep = 4;

template <int Width>
struct MarchKernel : March {
  Index elements;
  Index workers;
  char* scratch;
  std::size_t scratchPerWorker;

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
    multiply<Width>(blocks, k, transposed, carry, product);
    for (int i = 0; i < n; ++i) {
      carry[i] = g != nullptr && !addsFirst ? product[i] + g[slot + i] : product[i];
    }
    for (int i = 0; values != nullptr && storesLast && i < n; ++i) values[slot + i] = carry[i];
  }
};

void run(March march, const Interval& elements) {
  march.firstElement = elements.begin;
  const Index workers = std::min<Index>(concurrency(), elements.size());
  withFixedWidth(march.blocks.width, [&](auto width) {
    const std::size_t bytes = 2 * (march.blocks.width * sizeof(double) + Arena::alignment);
    ArrayOf<char> scratch;
    if (width == dynamic) scratch = allocate<char>("carries", static_cast<Index>(workers * bytes));
    forEach("TimeSchur::march", workers,
            MarchKernel<width>{march, elements.size(), workers, scratch.data(),
                               width == dynamic ? bytes : 0});
  });
}

/// The extensions of all elements, a matrix product for each point.
void extendByProducts(March march, const Interval& elements, MatrixProduct product) {
  march.firstElement = elements.begin;
  const int n = march.blocks.width;
  const Index entries = Index{n} * n;
  std::vector<double> before(entries);
  for (Index element = 0; element < elements.size(); ++element) {
    Index begin = 0;
    Index end = 0;
    march.pointsOf(element, begin, end);
    double* total = march.outgoing + element * entries;
    for (Index k = begin; k < end; ++k) {
      if (march.blocks.isPinned(k)) {
        std::fill_n(total, entries, 0.0);
      } else if (k == begin) {
        std::copy_n(march.blocks.phi + k * entries, entries, total);
      } else {
        std::copy_n(total, entries, before.data());
        product(n, march.blocks.phi + k * entries, before.data(), total);
      }
    }
  }
}

}  // namespace

void multiplyByBlocks(const Blocks& blocks, bool transposed, int columns, const double* x,
                      double* y) {
  withFixedWidth(blocks.width, [&](auto width) {
    forEach("TimeSchur::multiplyByBlocks", blocks.points.size(),
            MultiplyKernel<width>{blocks, transposed, columns, x, y});
  });
}

Recurrence::Recurrence(const Blocks& blocks, const std::vector<Index>& ratios, bool needsTotal,
                       MatrixProduct product)
    : levels_{blocks} {
  for (const Index ratio : ratios) {
    if (ratio > 1 && !blocks.points.empty()) ratios_.push_back(ratio);
  }
  ratios_.push_back(0);
  for (const Index ratio : ratios_) {
    const Blocks fine = levels_.back();
    const Interval elements = ratio == 0 ? Interval{0, 1}
                                         : Interval{divideUp(fine.points.begin, ratio),
                                                    divideUp(fine.points.end - 1, ratio) + 1};
    storage_.push_back(allocate("schurBlocks", elements.size() * fine.width * fine.width));
    // Phi of an element is the end of its extension: the response to each unit start.
    March extension{fine, ratio};
    extension.columns = fine.width;
    extension.isFinest = levels_.size() == 1;
    extension.outgoing = storage_.back().data();
    const bool isWide =
        runsOnHost && product != nullptr && fine.width >= 64 && !fine.points.empty();
    if (ratio > 0 || needsTotal)
      isWide ? extendByProducts(extension, elements, product) : run(extension, elements);
    levels_.push_back({storage_.back().data(), fine.width, elements});
  }
}

Recurrence::Condensed Recurrence::condense(const double* g, int columns, bool transposed) const {
  Condensed condensed{g, columns, transposed, {}};
  for (std::size_t k = 0; k < ratios_.size(); ++k) {
    const Interval& elements = levels_[k + 1].points;
    March correction{levels_[k], ratios_[k], 0, columns, transposed, k == 0};
    correction.g = k == 0 ? g : condensed.levels.back().data();
    condensed.levels.push_back(allocate("schurRhs", elements.size() * columns * levels_[k].width));
    correction.outgoing = condensed.levels.back().data();
    run(correction, elements);
  }
  return condensed;
}

void Recurrence::expand(const Condensed& condensed, const double* incoming, double* x) const {
  Array above;
  for (std::size_t k = ratios_.size(); k-- > 0;) {
    const Blocks& level = levels_[k];
    const Index entries = level.points.size() * condensed.columns * level.width;
    const Array values = k == 0 ? Array() : allocate("schurSolution", entries);
    March solution{level, ratios_[k], 0, condensed.columns, condensed.transposed, k == 0};
    solution.g = k == 0 ? condensed.g : condensed.levels[k - 1].data();
    solution.incoming = k + 1 == ratios_.size() ? incoming : above.data();
    solution.values = k == 0 ? x : values.data();
    run(solution, levels_[k + 1].points);
    above = values;
  }
}

}  // namespace TimeSchur::Details

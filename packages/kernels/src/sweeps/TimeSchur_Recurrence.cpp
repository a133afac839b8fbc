#include "sweeps/TimeSchur_Recurrence.hpp"

#include <algorithm>
#include <type_traits>

#include "sweeps/TimeSchur_ElementMarch.hpp"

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
      multiplyByBlock<Width>(blocks, k, transposed, x + (transposed ? here : before),
                             y + (transposed ? before : here));
    }
  }
};

void run(ElementMarch march, const Interval& elements) {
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
void extendByProducts(ElementMarch march, const Interval& elements, MatrixProduct product) {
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
    ElementMarch extension{fine, ratio};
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
    ElementMarch correction{levels_[k], ratios_[k], 0, columns, transposed, k == 0};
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
    ElementMarch solution{level, ratios_[k], 0, condensed.columns, condensed.transposed, k == 0};
    solution.g = k == 0 ? condensed.g : condensed.levels[k - 1].data();
    solution.incoming = k + 1 == ratios_.size() ? incoming : above.data();
    solution.values = k == 0 ? x : values.data();
    run(solution, levels_[k + 1].points);
    above = values;
  }
}

}  // namespace TimeSchur::Details

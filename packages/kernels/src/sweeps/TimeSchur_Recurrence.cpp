#include "sweeps/TimeSchur_Recurrence.hpp"

#include <algorithm>
#include <type_traits>

#include "sweeps/TimeSchur_ElementMarch.hpp"

namespace TimeSchur::Details {
namespace {

void run(ElementMarch march, const Interval& elements, const Device& device) {
  march.firstElement = elements.begin;
  march.elements = elements.size();
  march.workers = std::min(device.concurrency(), elements.size());
  if (march.blocks.width > widestUnrolled)
    march.scratchPerWorker = 2 * (march.blocks.width * sizeof(double) + Arena::alignment);
  const auto scratch =
      allocate<char>("carries", march.workers * static_cast<Index>(march.scratchPerWorker), device);
  march.scratch = scratch.data();
  device.forEach(march.workers, march);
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
                      double* y, const Device& device) {
  device.forEach(blocks.points.size(), BlockProduct{blocks, transposed, columns, x, y});
}

Recurrence::Recurrence(const Blocks& blocks, const std::vector<Index>& ratios, bool needsTotal,
                       MatrixProduct product, const Device& device)
    : device_(&device), levels_{blocks} {
  for (const Index ratio : ratios) {
    if (ratio > 1 && !blocks.points.empty()) ratios_.push_back(ratio);
  }
  ratios_.push_back(0);
  for (const Index ratio : ratios_) {
    const Blocks fine = levels_.back();
    const Interval elements = ratio == 0 ? Interval{0, 1}
                                         : Interval{divideUp(fine.points.begin, ratio),
                                                    divideUp(fine.points.end - 1, ratio) + 1};
    storage_.push_back(allocate("schurBlocks", elements.size() * fine.width * fine.width, device));
    // Phi of an element is the end of its extension: the response to each unit start.
    ElementMarch extension{fine, ratio};
    extension.columns = fine.width;
    extension.isFinest = levels_.size() == 1;
    extension.outgoing = storage_.back().data();
    const bool isWide =
        device.isHost() && product != nullptr && fine.width >= 64 && !fine.points.empty();
    if (ratio > 0 || needsTotal)
      isWide ? extendByProducts(extension, elements, product) : run(extension, elements, device);
    levels_.push_back({storage_.back().data(), fine.width, elements});
  }
}

Recurrence::Condensed Recurrence::condense(const double* g, int columns, bool transposed) const {
  Condensed condensed{g, columns, transposed, {}};
  for (std::size_t k = 0; k < ratios_.size(); ++k) {
    const Interval& elements = levels_[k + 1].points;
    ElementMarch correction{levels_[k], ratios_[k], 0, columns, transposed, k == 0};
    correction.g = k == 0 ? g : condensed.levels.back().data();
    condensed.levels.push_back(
        allocate("schurRhs", elements.size() * columns * levels_[k].width, *device_));
    correction.outgoing = condensed.levels.back().data();
    run(correction, elements, *device_);
  }
  return condensed;
}

void Recurrence::expand(const Condensed& condensed, const double* incoming, double* x) const {
  Array above;
  for (std::size_t k = ratios_.size(); k-- > 0;) {
    const Blocks& level = levels_[k];
    const Index entries = level.points.size() * condensed.columns * level.width;
    const Array values = k == 0 ? Array() : allocate("schurSolution", entries, *device_);
    ElementMarch solution{level, ratios_[k], 0, condensed.columns, condensed.transposed, k == 0};
    solution.g = k == 0 ? condensed.g : condensed.levels[k - 1].data();
    solution.incoming = k + 1 == ratios_.size() ? incoming : above.data();
    solution.values = k == 0 ? x : values.data();
    run(solution, levels_[k + 1].points, *device_);
    above = values;
  }
}

}  // namespace TimeSchur::Details

#include "schur/TimeSchur_Recycler.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "grid/TimeSchur_Hierarchy.hpp"

namespace TimeSchur::Details {
namespace {

constexpr Index smallest = 1 << 13;
constexpr Index largest = 1 << 23;  // so that the spare arrays stay below 1 GB
constexpr std::size_t mostSpare = 12;

thread_local Recycler* current = nullptr;

/// Huge pages make the first touch many times cheaper. They must be whole and aligned.
Array freshArray(Index size) {
#ifdef MADV_HUGEPAGE
  constexpr Index page = (2 << 20) / sizeof(double);
  if (runsOnHost && size >= page / 2) {
    const Index pages = divideUp(size, page);
    const Array padded = allocate("pointValues", (pages + 1) * page);
    const auto address =
        static_cast<Index>(reinterpret_cast<std::uintptr_t>(padded.data()) / sizeof(double));
    const Index skipped = (page - address % page) % page;
    madvise(padded.data() + skipped, pages * page * sizeof(double), MADV_HUGEPAGE);
    return Kokkos::subview(padded, std::make_pair(skipped, skipped + size));
  }
#endif
  return allocate("pointValues", size);
}

}  // namespace

Recycler::Recycler()
    : spare_(std::make_shared<std::deque<Array>>()), outer_(std::exchange(current, this)) {}

Recycler::~Recycler() { current = outer_; }

std::shared_ptr<Array> Recycler::take(Index size) {
  if (current == nullptr || size < smallest || size > largest)
    return std::make_shared<Array>(freshArray(size));
  std::deque<Array>& spare = *current->spare_;
  const auto found = std::find_if(spare.begin(), spare.end(), [&](const Array& array) {
    const auto available = static_cast<Index>(array.size());
    return available >= size && available <= size + size / 2;
  });
  // A little more than asked for, as the next window's share may be a few points longer.
  Array array = found != spare.end() ? *found : freshArray(size + size / 32);
  if (found != spare.end()) spare.erase(found);
  return {new Array(std::move(array)),
          [owner = std::weak_ptr(current->spare_)](const Array* freed) {
            if (const auto arrays = owner.lock()) {
              if (arrays->size() == mostSpare) arrays->pop_front();
              arrays->push_back(*freed);
            }
            delete freed;
          }};
}

}  // namespace TimeSchur::Details

// Launches the sparse kernels, whose data are in the host's memory.
#pragma once

#include <Kokkos_Core.hpp>
#include <algorithm>

#include "sparse/TimeSchur_FieldLanes.hpp"

namespace TimeSchur::Details {

using HostRange = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace, Kokkos::IndexType<int>>;

/// Calls body(begin, end) for blocks of independent rows, each long enough to repay a thread.
template <class Body>
void forRowsOnHost(const char* label, int rows, const Body& body) {
  constexpr int block = 4096;
  Kokkos::parallel_for(label, HostRange(0, (rows + block - 1) / block), [&](int k) {
    body(k * block, k * block + std::min(block, rows - k * block));
  });
}

/// A kernel whose rows depend on each other, so that its lanes are its only parallelism.
template <class Body>
void runOnHost(const char* label, const Body& body) {
  Kokkos::parallel_for(label, HostRange(0, 1), [&](int /*item*/) { body(); });
}

}  // namespace TimeSchur::Details

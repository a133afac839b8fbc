#pragma once

// Every difference between the versions of Trilinos. Those of Kokkos, which the kernels may have
// without Trilinos, are in TimeSchur_Portability.hpp.

#include <Trilinos_version.h>

namespace TimeSchur::Details {

/// The entries of a Tpetra::Map on this rank.
template <class Map>
int localCount(const Map& map) {
#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
  return static_cast<int>(map.getLocalNumElements());
#else
  return static_cast<int>(map.getNodeNumElements());
#endif
}

}  // namespace TimeSchur::Details

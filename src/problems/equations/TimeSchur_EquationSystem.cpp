#include "problems/equations/TimeSchur_EquationSystem.hpp"

namespace TimeSchur::Driver {

// Unrolling pays most for the smallest systems, and each size lengthens the build.
std::shared_ptr<const Details::Propagator> interpret(const EquationSystem& system) {
  if (!system.massMatrix.empty()) return interpretWithSize<0>(system);
  if (system.size == 1) return interpretWithSize<1>(system);
  if (system.size == 2) return interpretWithSize<2>(system);
  if (system.size == 3) return interpretWithSize<3>(system);
  return interpretWithSize<0>(system);
}

}  // namespace TimeSchur::Driver

#include "QuarterCar.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels quarterCarKernels(double span) {
  return Details::makePropagator(QuarterCar{Table(roadTimes(span), roadHeights(span))});
}

}  // namespace TimeSchur::Benchmarks

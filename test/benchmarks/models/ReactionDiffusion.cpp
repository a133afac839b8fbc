#include "ReactionDiffusion.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels reactionDiffusionKernels(int size, bool isPlate) {
  return Details::makePropagator(ReactionDiffusion{size, isPlate});
}

}  // namespace TimeSchur::Benchmarks

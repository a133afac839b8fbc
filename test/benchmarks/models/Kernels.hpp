#pragma once

// Each model's kernels are compiled once, in a file of their own.

#include <memory>

namespace TimeSchur::Details {
class Propagator;
}

namespace TimeSchur::Benchmarks {

using Kernels = std::shared_ptr<const Details::Propagator>;

Kernels lotkaVolterraKernels();
Kernels vanDerPolKernels();
Kernels hiresKernels();
Kernels duffingKernels();
Kernels resonatorKernels();
Kernels neuronKernels();
Kernels rectifierKernels();
Kernels reactorKernels();
Kernels keplerKernels();
Kernels quarterCarKernels(double span);
Kernels reactionDiffusionKernels(int size, bool isPlate);
Kernels rotationKernels();
Kernels ringOfFourKernels();
Kernels ringKernels(int size);

}  // namespace TimeSchur::Benchmarks

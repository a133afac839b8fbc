#pragma once

#include <stdexcept>

#include "Contender.hpp"
#include "Kernels.hpp"

namespace TimeSchur::Benchmarks {

inline Kernels kernelsOf(const Case& task) {
  if (task.problem == "Brusselator" || task.problem == "Reacting plate") {
    return reactionDiffusionKernels(static_cast<int>(task.initialState.size()),
                                    task.problem != "Brusselator");
  }
  if (task.problem == "Lotka-Volterra") return lotkaVolterraKernels();
  if (task.problem == "Van der Pol") return vanDerPolKernels();
  if (task.problem == "HIRES") return hiresKernels();
  if (task.problem == "Duffing") return duffingKernels();
  if (task.problem == "Resonator") return resonatorKernels();
  if (task.problem == "Neuron") return neuronKernels();
  if (task.problem == "Rectifier") return rectifierKernels();
  if (task.problem == "Reactor") return reactorKernels();
  if (task.problem == "Kepler") return keplerKernels();
  if (task.problem == "Quarter car") return quarterCarKernels(task.finalTime);
  if (task.problem == "Rotation") return rotationKernels();
  if (task.problem == "Ring of four") return ringOfFourKernels();
  if (task.problem == "Ring") return ringKernels(static_cast<int>(task.initialState.size()));
  throw std::invalid_argument("There are no kernels for the problem " + task.problem);
}

}  // namespace TimeSchur::Benchmarks

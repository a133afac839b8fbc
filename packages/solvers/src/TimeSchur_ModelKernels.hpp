#pragma once

#include <memory>

namespace TimeSchur {
namespace Details {
class Propagator;
/// Defined in TimeSchur_ModelPropagator.hpp, which TimeSchur.hpp includes.
template <class Model>
std::shared_ptr<const Propagator> makePropagator(const Model& model);
}  // namespace Details

/// A small model, compiled. Solver and SpaceTimeMatrix take this opaque handle in place of the
/// model, so that one file can compile it and others use it. Those that share one must not run at
/// the same time.
using ModelKernels = std::shared_ptr<const Details::Propagator>;

/// Copies `model`, a Kokkos functor as docs/library.md describes. The file that calls this, or
/// hands a functor to a constructor, must include TimeSchur.hpp; its flags set the vector width.
template <class Model>
ModelKernels compileKernels(const Model& model) {
  return Details::makePropagator(model);
}

}  // namespace TimeSchur

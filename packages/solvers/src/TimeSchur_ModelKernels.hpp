#pragma once

#include <memory>
#include <type_traits>
#include <utility>

namespace TimeSchur {
namespace Details {
class Propagator;
/// Defined in TimeSchur_ModelPropagator.hpp, which TimeSchur.hpp includes.
template <class Model>
std::shared_ptr<const Propagator> makePropagator(const Model& model);
}  // namespace Details

/// A small model, compiled. Solver and SpaceTimeMatrix take it in place of the model, so that one
/// file can compile it and others use it. Copies share the model; solvers that share one must not
/// run at the same time.
class ModelKernels {
 private:
  template <class Model>
  friend ModelKernels compileKernels(const Model& model);
  friend class PeriodicSolver;
  friend class Solver;
  friend class SpaceTimeMatrix;

  explicit ModelKernels(std::shared_ptr<const Details::Propagator> propagator)
      : propagator_(std::move(propagator)) {}

  std::shared_ptr<const Details::Propagator> propagator_;
};

/// Copies `model`, a Kokkos functor as docs/library.md describes. The file that calls this, or
/// hands a functor to a constructor, must include TimeSchur.hpp; its flags set the vector width.
template <class Model>
ModelKernels compileKernels(const Model& model) {
  if constexpr (std::is_convertible_v<Model, std::shared_ptr<const Details::Propagator>>) {
    return ModelKernels(model);
  } else {
    return ModelKernels(Details::makePropagator(model));
  }
}

}  // namespace TimeSchur

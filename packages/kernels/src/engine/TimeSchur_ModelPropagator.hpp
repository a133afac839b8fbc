#pragma once

#include <memory>

#include "engine/TimeSchur_FunctorConditions.hpp"
#include "engine/TimeSchur_KokkosSpace.hpp"
#include "engine/TimeSchur_ModelLanes.hpp"
#include "simd/TimeSchur_Pack.hpp"
#include "sparse/TimeSchur_LargeFunctorOf.hpp"
#include "steppers/TimeSchur_PackedStages.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"
#include "sweeps/TimeSchur_StartUp.hpp"

#if defined(KOKKOS_ENABLE_CUDA) && defined(__CUDACC__)
#include "engine/TimeSchur_CudaSpace.hpp"
#endif

namespace TimeSchur::Details {

template <class Architecture>
struct AtLeastTwoVectors<Pack<Architecture, 1>> {
  using Type = Pack<Architecture, 2>;
};

/// The kernels of one model on the host, on packs of type `Wide` and on single doubles.
template <class Model, class Wide>
class ModelPropagator : public Propagator {
  using Adaptive = typename AtLeastTwoVectors<Wide>::Type;

 public:
  explicit ModelPropagator(const Model& model) : lanes_(model, host()) {
    info_.size = ModelTraits<Model>::size(model);
    info_.isLinear = ModelTraits<Model>::isLinear(model);
    info_.hasPicard = ModelTraits<Model>::hasPicard;
    info_.isUnrolled = ModelTraits<Model>::unrolledSize != dynamic;
    if (info_.size > 0) info_.mass = ModelTraits<Model>::massMatrix(model);
    info_.vectorWidth = vectorWidthOf<Wide>;
    info_.lanes = laneCount<Wide> * packsPerThread<Model, Wide>;
    info_.adaptiveLanes = laneCount<Adaptive>;
  }

  const ModelInfo& info() const override { return info_; }

  void advance(const Scheme& scheme, const Sweep& sweep) const override {
    if (needsStartUp(scheme, sweep)) {
      advanceWithStartUp(*this, scheme, sweep);
    } else if (sweep.segments > 0 && sweep.device != nullptr) {
      advanceOnGpu(scheme, sweep, info_.size);
    } else if (sweep.segments > 1) {
      lanes_.template advance<Wide, SimplifiedFor<Wide>>(scheme, sweep);
    } else if (sweep.segments == 1) {
      lanes_.template advance<double, SimplifiedFor<double>>(scheme, sweep);
    }
  }

  void advanceAdaptively(const Scheme& scheme, const Burst& burst) const override {
    if (burst.device != nullptr) return advanceOnGpu(scheme, burst, info_.size);
    lanes_.template advanceAdaptively<Adaptive>(scheme, burst);
  }

  void linearizeAt(int points, const double* t, const double* u, double* f,
                   double* jacobian) const override {
    const Index size = info_.size;
    Arena counter(nullptr);
    counter.take<double>(size * (size + 2));
    const Evaluator<Model, double> measured(lanes_.model(), counter);
    Arena arena(lanes_.scratch(counter.used()));
    auto* const own = arena.take<double>(size * (size + 2));  // u, f and df/du
    Evaluator<Model, double> evaluator(lanes_.model(), arena);
    for (int k = 0; k < points; ++k) {
      for (Index i = 0; i < size; ++i) own[i] = u[i * points + k];
      evaluator.linearize(t[k], own, own + size, own + 2 * size);
      for (Index i = 0; i < size; ++i) f[i * points + k] = own[size + i];
      for (Index i = 0; i < size * size; ++i) jacobian[i * points + k] = own[2 * size + i];
    }
  }

  std::shared_ptr<const Gpu> openGpu(NodeRank node) const override {
    GpuOpener* open = findGpuKernels(typeid(Model));
#if defined(KOKKOS_ENABLE_CUDA) && defined(__CUDACC__)
    if constexpr (std::is_trivially_copyable_v<Model>) open = GpuOf<Model, CudaSpace>::open;
#endif
    return open != nullptr ? open(&lanes_.model(), node) : nullptr;
  }

  std::shared_ptr<SparseFunction> sparse() const override {
    if constexpr (ModelTraits<Model>::listsConditions) {
      return conditions()->sparse();
    } else if constexpr (ModelTraits<Model>::mayBeLarge) {
      return withColouredJacobian(
          std::make_shared<LargeFunctorOf<Model, FieldPack>>(lanes_.model()));
    } else {
      return nullptr;
    }
  }

  std::shared_ptr<const Conditions> conditions() const override {
    if constexpr (ModelTraits<Model>::listsConditions) {
      if (!conditions_) conditions_ = std::make_shared<FunctorConditions<Model>>(lanes_.model());
    }
    return conditions_;
  }

 private:
  /// It fills vector lanes with the stages, so subdomains must leave them free.
  template <class Value>
  using SimplifiedFor =
      std::conditional_t<std::is_same_v<Value, double>, PackedStages<Model>, NoPackedStages>;

  ModelLanes<Model, HostSpace> lanes_;
  ModelInfo info_;
  mutable std::shared_ptr<const Conditions> conditions_;
};

/// The value type of a model's sweeps. Loops of run-time length need more work in each pass than
/// one vector gives.
template <class Model>
using WideValue =
    std::conditional_t<ModelTraits<Model>::vectorizes,
                       NativePack<ModelTraits<Model>::unrolledSize == dynamic ? 4 : 1>, double>;

template <class Model>
std::shared_ptr<const Propagator> makePropagator(const Model& model) {
  return std::make_shared<ModelPropagator<Model, WideValue<Model>>>(model);
}

}  // namespace TimeSchur::Details

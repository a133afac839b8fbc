#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <memory>

#include "adaptive/TimeSchur_ExplicitPair.hpp"
#include "adaptive/TimeSchur_RadauPair.hpp"
#include "grid/TimeSchur_Hierarchy.hpp"
#include "simd/TimeSchur_Pack.hpp"
#include "sparse/TimeSchur_LargeFunctorOf.hpp"
#include "steppers/TimeSchur_CoupledStep.hpp"
#include "steppers/TimeSchur_DiagonalStep.hpp"
#include "steppers/TimeSchur_ExplicitStep.hpp"
#include "steppers/TimeSchur_Multistep.hpp"
#include "sweeps/TimeSchur_LaneGroup.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"
#include "sweeps/TimeSchur_StartUp.hpp"

namespace TimeSchur::Details {

/// Carries the first exception out of a parallel region, where it would end the program.
struct CaughtException {
  std::atomic<bool> claimed{false};
  std::exception_ptr exception;
};

/// kernel.work(index), with `caught` taking what that throws on the host.
template <class Kernel>
TIMESCHUR_INLINE void workCatching(const Kernel& kernel, Index index,
                                   [[maybe_unused]] CaughtException* caught) {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
  kernel.work(index);
#else
  try {
    kernel.work(index);
  } catch (...) {
    if (!caught->claimed.exchange(true)) caught->exception = std::current_exception();
  }
#endif
}

/// f and df/du at a few points. It is a kernel because the model's data may be on a device.
template <class Model>
struct LinearizeKernel {
  Model model;
  int points;
  double* values;  // for each point t, u, f and df/du, one after the other
  char* scratch;
  CaughtException* caught;

  KOKKOS_FUNCTION void operator()(Index index) const { workCatching(*this, index, caught); }

  KOKKOS_FUNCTION void work(Index /*index*/) const {
    const Index size = ModelTraits<Model>::size(model);
    Arena arena(scratch);
    Evaluator<Model, double> evaluator(model, arena);
    for (int k = 0; k < points; ++k) {
      double* u = values + k * (size + 1) * (size + 1) + 1;
      evaluator.linearize(u[-1], u, u + size, u + 2 * size);
    }
  }
};

template <class Model, class Value>
inline constexpr int packsPerThread =
    laneCount<Value> > 1 && ModelTraits<Model>::unrolledSize != dynamic ? 4 : 1;

/// One worker's share of a sweep or burst: every `workers`-th group of lanes.
template <class Model, class Group>
struct SweepKernel {
  Model model;
  Scheme scheme;
  typename Group::Request request;
  Index workers;
  char* scratch;
  std::size_t scratchPerWorker;
  CaughtException* caught;

  KOKKOS_FUNCTION void operator()(Index worker) const { workCatching(*this, worker, caught); }

  __attribute__((flatten, noinline)) KOKKOS_FUNCTION void work(Index worker) const {
    Arena arena(scratch + worker * scratchPerWorker);
    Group group(model, scheme, request, arena);
    for (Index first = worker * Group::lanes; first < Group::countOf(request);
         first += workers * Group::lanes) {
      group.advance(first);
    }
  }
};

/// Each stage depends on the one before, and a second vector hides that latency.
template <class Value>
struct AtLeastTwoVectors {
  using Type = Value;
};
template <class Batch>
struct AtLeastTwoVectors<Pack<Batch, 1>> {
  using Type = Pack<Batch, 2>;
};

/// The kernels of one model, on packs of type `Wide` and on single doubles.
template <class Model, class Wide>
class ModelPropagator : public Propagator {
  using Adaptive = typename AtLeastTwoVectors<Wide>::Type;

 public:
  explicit ModelPropagator(const Model& model) : model_(model) {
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
    } else if (sweep.segments > 1) {
      advanceAs<Wide>(scheme, sweep);
    } else if (sweep.segments == 1) {
      advanceAs<double>(scheme, sweep);
    }
  }

  void advanceAdaptively(const Scheme& scheme, const Burst& burst) const override {
    if (scheme.family == Scheme::Family::Coupled) {
      launchGroups<LaneBurst<Model, RadauPair<Model, Adaptive>>>(scheme, burst);
    } else if (burst.count > 1) {
      launchGroups<LaneBurst<Model, ExplicitPair<Model, Adaptive>>>(scheme, burst);
    } else {
      launchGroups<LaneBurst<Model, ExplicitPair<Model, double>>>(scheme, burst);
    }
  }

  void linearizeAt(int points, const double* t, const double* u, double* f,
                   double* jacobian) const override {
    const Index size = info_.size, each = (size + 1) * (size + 1);
    Arena counter(nullptr);
    counter.take<double>(static_cast<int>(points * each));
    const std::size_t valueBytes = counter.used();
    const Evaluator<Model, double> measured(model_, counter);
    char* memory = scratch(counter.used());
    auto* values = reinterpret_cast<double*>(memory);
    for (int k = 0; k < points; ++k) {
      values[k * each] = t[k];
      for (Index i = 0; i < size; ++i) values[k * each + 1 + i] = u[i * points + k];
    }

    CaughtException caught;
    forEach("TimeSchur::linearize", 1,
            LinearizeKernel<Model>{model_, points, values, memory + valueBytes, &caught});
    if (caught.exception) std::rethrow_exception(caught.exception);
    for (int k = 0; k < points; ++k) {
      const double* own = values + k * each + 1 + size;
      for (Index i = 0; i < size; ++i) f[i * points + k] = own[i];
      for (Index i = 0; i < size * size; ++i) jacobian[i * points + k] = own[size + i];
    }
  }

  std::shared_ptr<SparseFunction> sparse() const override {
    if constexpr (runsOnHost && ModelTraits<Model>::mayBeLarge) {
      return withColouredJacobian(std::make_shared<LargeFunctorOf<Model, FieldPack>>(model_));
    } else {
      return nullptr;
    }
  }

 private:
  template <class Value>
  void advanceAs(const Scheme& scheme, const Sweep& sweep) const {
    if (scheme.family == Scheme::Family::Coupled)
      return launch<CoupledStep<Model, Value>>(scheme, sweep);
    if (scheme.family == Scheme::Family::Multistep)
      return launch<Multistep<Model, Value>>(scheme, sweep);
    if (scheme.isExplicit() && sweep.tangent == Tangent::None && info_.mass.empty()) {
      using Both = typename AtLeastTwoVectors<Value>::Type;
      constexpr int packs = packsPerThread<Model, Value> * laneCount<Value> / laneCount<Both>;
      return launchGroups<LaneGroup<Model, ExplicitStep<Model, Both>, std::max(packs, 1)>>(scheme,
                                                                                           sweep);
    }
    if constexpr (ModelTraits<Model>::unrolledSize != dynamic) {
      if (scheme.stages == 1 && !scheme.hasExplicitStage()) {
        return launch<DiagonalStep<Model, Value, 1>>(scheme, sweep);
      }
    }
    launch<DiagonalStep<Model, Value, dynamic>>(scheme, sweep);
  }

  template <class Step>
  void launch(const Scheme& scheme, const Sweep& sweep) const {
    launchGroups<LaneGroup<Model, Step, packsPerThread<Model, typename Step::Value>>>(scheme,
                                                                                      sweep);
  }

  template <class Group>
  void launchGroups(const Scheme& scheme, const typename Group::Request& request) const {
    Arena counter(nullptr);
    const Group measured(model_, scheme, request, counter);
    const Index workers =
        std::min<Index>(concurrency(), divideUp(Group::countOf(request), Group::lanes));

    CaughtException caught;
    const SweepKernel<Model, Group> kernel{
        model_,         scheme, request, workers, scratch(workers * counter.used()),
        counter.used(), &caught};
    forEach("TimeSchur::sweep", workers, kernel);
    if (caught.exception) std::rethrow_exception(caught.exception);
  }

  char* scratch(std::size_t bytes) const {
    if (scratch_.size() < bytes + Arena::alignment) {
      scratch_ = {};
      scratch_ = allocate<char>("scratch", static_cast<Index>(bytes + Arena::alignment));
    }
    const std::size_t excess = reinterpret_cast<std::uintptr_t>(scratch_.data()) % Arena::alignment;
    return scratch_.data() + (Arena::alignment - excess) % Arena::alignment;
  }

  Model model_;
  ModelInfo info_;
  mutable ArrayOf<char> scratch_;
};

/// The value type of a model's sweeps. Loops of run-time length need more work in each pass than
/// one vector gives.
template <class Model>
using WideValue =
    std::conditional_t<runsOnHost && ModelTraits<Model>::vectorizes,
                       NativePack<ModelTraits<Model>::unrolledSize == dynamic ? 4 : 1>, double>;

template <class Model>
std::shared_ptr<const Propagator> makePropagator(const Model& model) {
  return std::make_shared<ModelPropagator<Model, WideValue<Model>>>(model);
}

}  // namespace TimeSchur::Details

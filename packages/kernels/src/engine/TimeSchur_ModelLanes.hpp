#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>

#include "adaptive/TimeSchur_ExplicitPair.hpp"
#include "adaptive/TimeSchur_RadauPair.hpp"
#include "grid/TimeSchur_Hierarchy.hpp"
#include "steppers/TimeSchur_CoupledStep.hpp"
#include "steppers/TimeSchur_DiagonalStep.hpp"
#include "steppers/TimeSchur_ExplicitStep.hpp"
#include "steppers/TimeSchur_Multistep.hpp"
#include "sweeps/TimeSchur_LaneGroup.hpp"

namespace TimeSchur::Details {

/// Carries the first exception out of a parallel region on the host, where it would end the
/// program.
struct CaughtException {
  std::atomic<bool> claimed{false};
  std::exception_ptr exception;
};

/// One worker's share of a sweep or burst.
template <class Model, class Group>
struct SweepKernel {
  static constexpr std::string_view label = "TimeSchur::sweep";
  Model model;
  Scheme scheme;
  typename Group::Request request;
  Index workers;
  char* scratch;
  std::size_t scratchPerWorker;
  CaughtException* caught;

  KOKKOS_FUNCTION void operator()(Index worker) const {
#ifdef TIMESCHUR_DEVICE_PASS
    work(worker);
#else
    try {
      work(worker);
    } catch (...) {
      if (!caught->claimed.exchange(true)) caught->exception = std::current_exception();
    }
#endif
  }

  TIMESCHUR_FLATTEN void work(Index worker) const {
    Arena arena(scratch + worker * scratchPerWorker);
    Group(model, scheme, request, arena).work(worker, workers);
  }
};

template <class Model, class Value>
inline constexpr int packsPerThread =
    laneCount<Value> > 1 && ModelTraits<Model>::unrolledSize != dynamic ? 4 : 1;

/// Each stage depends on the one before, and a second vector hides that latency.
template <class Value>
struct AtLeastTwoVectors {
  using Type = Value;
};

/// Launches a model's steps in a `Space` such as KokkosSpace, with a `Value` for the lanes of each
/// worker. This is the one engine of the host and of a GPU.
template <class Model, class Space>
class ModelLanes {
 public:
  /// `device` must outlive this. Fewer workers run if their scratch memory would pass `mostScratch`
  /// bytes.
  ModelLanes(const Model& model, const Device& device, double mostScratch = HUGE_VAL)
      : model_(model), device_(device), mostScratch_(mostScratch) {}

  const Model& model() const { return model_; }

  /// `Simplified` is as in CoupledStep.
  template <class Value, class Simplified = NoPackedStages>
  void advance(const Scheme& scheme, const Sweep& sweep) const {
    if (scheme.family == Scheme::Family::Coupled)
      return launchSteps<CoupledStep<Model, Value, Simplified>>(scheme, sweep);
    if (scheme.family == Scheme::Family::Multistep)
      return launchSteps<Multistep<Model, Value>>(scheme, sweep);
    if (scheme.isExplicit() && sweep.tangent == Tangent::None &&
        sweep.stageOptions.mass == nullptr) {
      using Both = typename AtLeastTwoVectors<Value>::Type;
      constexpr int packs = packsPerThread<Model, Value> * laneCount<Value> / laneCount<Both>;
      return launch<LaneGroup<Model, ExplicitStep<Model, Both>, std::max(packs, 1)>>(scheme, sweep);
    }
    if constexpr (ModelTraits<Model>::unrolledSize != dynamic) {
      if (scheme.stages == 1 && !scheme.hasExplicitStage())
        return launchSteps<DiagonalStep<Model, Value, 1>>(scheme, sweep);
    }
    launchSteps<DiagonalStep<Model, Value, dynamic>>(scheme, sweep);
  }

  template <class Value>
  void advanceAdaptively(const Scheme& scheme, const Burst& burst) const {
    if (scheme.family == Scheme::Family::Coupled) {
      launch<LaneBurst<Model, RadauPair<Model, Value>>>(scheme, burst);
    } else if (burst.due > 1) {
      launch<LaneBurst<Model, ExplicitPair<Model, Value>>>(scheme, burst);
    } else {
      launch<LaneBurst<Model, ExplicitPair<Model, double>>>(scheme, burst);
    }
  }

  /// At least `bytes`, until the next call.
  char* scratch(std::size_t bytes) const {
    if (scratch_.size() < bytes) {
      scratch_ = {};
      scratch_ = allocate<char>("scratch", static_cast<Index>(bytes), device_);
    }
    return scratch_.data();
  }

 private:
  template <class Step>
  void launchSteps(const Scheme& scheme, const Sweep& sweep) const {
    launch<LaneGroup<Model, Step, packsPerThread<Model, typename Step::Value>>>(scheme, sweep);
  }

  template <class Group>
  void launch(const Scheme& scheme, const typename Group::Request& request) const {
    // The host makes this one, so no constructor may read what the request points to.
    Arena counter(nullptr);
    const Group measured(model_, scheme, request, counter);
    const std::size_t each = counter.used();
    const double fitting = std::clamp(mostScratch_ / static_cast<double>(each + 1), 1.0, 1e9);
    const Index workers = std::min({Space::concurrency(), static_cast<Index>(fitting),
                                    divideUp(Group::countOf(request), Group::lanes)});
    CaughtException caught;
    Space::forEach(workers, SweepKernel<Model, Group>{model_, scheme, request, workers,
                                                      scratch(workers * each), each, &caught});
    if (caught.exception) std::rethrow_exception(caught.exception);
  }

  Model model_;
  const Device& device_;
  double mostScratch_;
  mutable ArrayOf<char> scratch_;
};

}  // namespace TimeSchur::Details

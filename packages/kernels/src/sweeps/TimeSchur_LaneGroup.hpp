#pragma once

#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_Evaluator.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

/// Advances several segments of a sweep in lockstep, one in each lane of `Packs` packs. A step is
/// a long chain of dependent operations; taking the packs in turn lets the core overlap them.
/// A lane with nothing left to do shadows one that has, so the stepping needs no masks.
template <class Model, class Step, int Packs>
class LaneGroup {
  using Value = typename Step::Value;
  static constexpr int fixedWidth = Step::fixedWidth;
  static constexpr int packLanes = laneCount<Value>;

 public:
  using Request = Sweep;
  static constexpr int lanes = Packs * packLanes;
  TIMESCHUR_INLINE static Index countOf(const Sweep& sweep) { return sweep.segments; }

  TIMESCHUR_INLINE LaneGroup(const Model& model, const Scheme& scheme, const Sweep& sweep,
                             Arena& arena)
      : LaneGroup(model, scheme, sweep, arena, std::make_integer_sequence<int, Packs>()) {}

  /// Every `workers`-th group of segments.
  TIMESCHUR_INLINE void work(Index worker, Index workers) {
    for (Index first = worker * lanes; first < sweep_.segments; first += workers * lanes)
      advance(first);
  }

 private:
  TIMESCHUR_INLINE void advance(Index firstSegment) {
    // Segments of one step, as in Newton-Schur, would spend most of their time on bookkeeping.
    const bool isRegular = lanes > 1 && sweep_.areAlike(firstSegment, lanes);
    bool failed = false;
    isRegular ? loadRegular(firstSegment) : load(firstSegment);
    for (bool isFirstRun = isRegular; isFirstRun || retireFinishedLanes(failed);
         isFirstRun = false) {
      const Index length = isFirstRun ? sweep_.stride : beginRun();
      for (int p = 0; p < Packs; ++p) packs_[p].memory.beginRun(sweep_.grid, step_ + p * packLanes);
      Index taken = 0;
      for (failed = false; taken < length && !failed; ++taken) {
        failed = !takeStep();
        if (sweep_.trajectory != nullptr) record(taken);
      }
      if (isFirstRun && !failed) return storeRegular(firstSegment);
      for (int lane = 0; lane < lanes; ++lane) step_[lane] += taken;
    }
  }

  struct PackState {
    Buffer<Value, fixedWidth> state;
    Buffer<Value, fixedWidth * fixedWidth> tangent;
    typename Step::Memory memory;
    Clock<Value> clock;
  };

  template <int... Each>
  TIMESCHUR_INLINE LaneGroup(const Model& model, const Scheme& scheme, const Sweep& sweep,
                             Arena& arena, std::integer_sequence<int, Each...> /*packs*/)
      : model_(model),
        scheme_(scheme),
        sweep_(sweep),
        m_(ModelTraits<Model>::size(model)),
        width_(scheme.history * m_),
        hasTangent_(sweep.tangent != Tangent::None),
        packs_{(static_cast<void>(Each), PackState{{arena, width_},
                                                   {arena, hasTangent_ ? width_ * width_ : 0},
                                                   {scheme, m_, arena},
                                                   {0.0, 0.0, 0.0}})...},
        stepArena_(arena) {
    const Step reserving(model, scheme, sweep.tangent, sweep.stageOptions, arena);
  }

  TIMESCHUR_INLINE bool takeStep() {
    bool succeeded = true;
    TIMESCHUR_KEEP_LOOP
    for (int p = 0; p < Packs; ++p) {
      PackState& pack = packs_[p];
      Arena arena = stepArena_;
      Step step(model_, scheme_, sweep_.tangent, sweep_.stageOptions, arena);
      succeeded &= step.take(pack.clock, pack.memory, pack.state.data(), pack.tangent.data());
      pack.clock.tick();
    }
    return succeeded;
  }

  TIMESCHUR_INLINE static Value gather(const double* from, int stride) {
    double entries[packLanes];
    for (int lane = 0; lane < packLanes; ++lane) entries[lane] = from[lane * stride];
    Value pack = 0.0;
    for (int lane = 0; lane < packLanes; ++lane) setLane(pack, lane, entries[lane]);
    return pack;
  }

  TIMESCHUR_INLINE static void scatter(const Value* __restrict__ packs, int count,
                                       double* __restrict__ to) {
    for (int lane = 0; lane < packLanes; ++lane) {
      for (int i = 0; i < count; ++i) to[lane * count + i] = getLane(packs[i], lane);
    }
  }

  TIMESCHUR_INLINE PackState& packOf(int lane) { return packs_[lane / packLanes]; }
  TIMESCHUR_INLINE double state(int lane, int i) {
    return getLane(packOf(lane).state[i], lane % packLanes);
  }
  TIMESCHUR_INLINE double tangent(int lane, int i) {
    return getLane(packOf(lane).tangent[i], lane % packLanes);
  }

  TIMESCHUR_INLINE void load(Index firstSegment) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Index segment = firstSegment + (firstSegment + lane < sweep_.segments ? lane : 0);
      segment_[lane] = segment;
      step_[lane] = sweep_.begin(segment);
      end_[lane] = sweep_.end(segment);
      const double* start = sweep_.starts + segment * width_;
      for (int i = 0; i < width_; ++i) setLane(packOf(lane).state[i], lane % packLanes, start[i]);
    }
    resetPacks();
  }

  /// Also sets the clocks, for the one run that these segments need.
  TIMESCHUR_INLINE void loadRegular(Index firstSegment) {
    const Index stride = sweep_.stride;
    const Index firstStep = sweep_.begin(firstSegment);
    for (int lane = 0; lane < lanes; ++lane) {
      segment_[lane] = firstSegment + lane;
      step_[lane] = firstStep + lane * stride;
      end_[lane] = step_[lane] + stride;
    }
    Value laneNumbers = 0.0;
    for (int lane = 0; lane < packLanes; ++lane) setLane(laneNumbers, lane, lane);
    const Run run = sweep_.run(firstSegment, firstStep);
    for (int p = 0; p < Packs; ++p) {
      const auto first = static_cast<double>(p * packLanes);
      packs_[p].clock = {run.origin,
                         run.offset + (first + laneNumbers) * static_cast<double>(stride),
                         run.stepSize};
      const double* starts = sweep_.starts + (firstSegment + p * packLanes) * width_;
      for (int i = 0; i < width_; ++i) packs_[p].state[i] = gather(starts + i, width_);
    }
    resetPacks();
  }

  TIMESCHUR_INLINE void storeRegular(Index firstSegment) {
    for (int p = 0; p < Packs; ++p) {
      const Index segment = firstSegment + p * packLanes;
      scatter(packs_[p].state.data(), width_, sweep_.ends + segment * width_);
      if (hasTangent_)
        scatter(packs_[p].tangent.data(), width_ * width_,
                sweep_.tangents + segment * width_ * width_);
    }
  }

  TIMESCHUR_INLINE void resetPacks() {
    for (PackState& pack : packs_) {
      pack.memory.warm = false;
      if (!hasTangent_) continue;
      for (int i = 0; i < width_ * width_; ++i) pack.tangent[i] = 0.0;
      for (int i = 0; i < width_; ++i) pack.tangent[i * width_ + i] = 1.0;
    }
  }

  /// Sets the clocks and returns how many steps all lanes can take with them.
  TIMESCHUR_INLINE Index beginRun() {
    Index length = end_[0] - step_[0];
    for (int lane = 0; lane < lanes; ++lane) {
      const Run run = sweep_.run(segment_[lane], step_[lane]);
      Clock<Value>& clock = packOf(lane).clock;
      setLane(clock.origin, lane % packLanes, run.origin);
      setLane(clock.offset, lane % packLanes, run.offset);
      setLane(clock.stepSize, lane % packLanes, run.stepSize);
      setLane(clock.inset, lane % packLanes, run.inset);
      if (run.length < length) length = run.length;
      if (end_[lane] - step_[lane] < length) length = end_[lane] - step_[lane];
    }
    return length;
  }

  TIMESCHUR_INLINE void record(Index taken) {
    double* const row = sweep_.trajectory + (taken - sweep_.firstStep) * m_;
    const Index perSegment = sweep_.spans != nullptr ? sweep_.stride : 0;
    for (int lane = 0; lane < lanes; ++lane) {
      double* point = row + (segment_[lane] * perSegment + step_[lane]) * m_;
      for (int i = 0; i < m_; ++i) point[i] = state(lane, i);
    }
  }

  /// Stores the lanes that are done or have failed. Returns whether any lane is left.
  TIMESCHUR_INLINE bool retireFinishedLanes(bool anyFailed) {
    int working = -1;
    bool finished[lanes];
    for (int lane = 0; lane < lanes; ++lane) {
      const bool failed = anyFailed && !isLaneFinite(lane);
      finished[lane] = failed || step_[lane] >= end_[lane];
      if (finished[lane]) {
        store(lane, failed);
      } else {
        working = lane;
      }
    }
    if (working < 0) return false;
    for (int lane = 0; lanes > 1 && lane < lanes; ++lane) {
      if (finished[lane]) shadow(lane, working);
    }
    return true;
  }

  TIMESCHUR_INLINE bool isLaneFinite(int lane) {
    bool finite = true;
    for (int i = 0; i < m_; ++i) finite = finite && isFinite(state(lane, i));
    return finite;
  }

  TIMESCHUR_INLINE void store(int lane, bool failed) {
    const Index segment = segment_[lane];
    double* end = sweep_.ends + segment * width_;
    for (int i = 0; i < width_; ++i) end[i] = failed ? +notANumber : state(lane, i);
    if (hasTangent_) {
      double* block = sweep_.tangents + segment * width_ * width_;
      for (int i = 0; i < width_ * width_; ++i) block[i] = tangent(lane, i);
    }
    if (sweep_.stops == nullptr) return;
    const StepFailure cause = packOf(lane).memory.failure;
    sweep_.stops[segment] =
        failed ? Stop{step_[lane] - 1, cause != StepFailure::None ? cause : StepFailure::NotFinite}
               : Stop{step_[lane], StepFailure::None};
  }

  TIMESCHUR_INLINE void shadow(int lane, int working) {
    segment_[lane] = segment_[working];
    step_[lane] = step_[working];
    end_[lane] = end_[working];
    PackState& pack = packOf(lane);
    pack.memory.warm = false;
    for (int i = 0; i < width_; ++i) setLane(pack.state[i], lane % packLanes, state(working, i));
    for (int i = 0; hasTangent_ && i < width_ * width_; ++i) {
      setLane(pack.tangent[i], lane % packLanes, tangent(working, i));
    }
  }

  const Model& model_;
  const Scheme& scheme_;
  const Sweep& sweep_;
  Extent<ModelTraits<Model>::unrolledSize> m_;
  Extent<fixedWidth> width_;
  bool hasTangent_;
  PackState packs_[Packs];
  Arena stepArena_;
  Index segment_[lanes] = {};
  Index step_[lanes] = {};
  Index end_[lanes] = {};
};

}  // namespace TimeSchur::Details

#include "stepping/TimeSchur_FieldSweep.hpp"

#include <algorithm>

#include "stepping/TimeSchur_LaneBatch.hpp"

namespace TimeSchur::Details {
namespace {

class FieldSweep {
 public:
  FieldSweep(SpatialModel& model, FieldStepper& stepper, const Scheme& scheme, const Sweep& sweep,
             const FieldSweepOptions& options)
      : model_(model),
        stepper_(stepper),
        scheme_(scheme),
        sweep_(sweep),
        options_(options),
        size_(model.size()),
        width_(scheme.history * size_),
        batch_(sweep.ends, width_),
        work_(sweep.subdomains()) {}

  SweepWork run() {
    std::copy_n(sweep_.starts, sweep_.segments * width_, sweep_.ends);
    for (Index s = 0; s < sweep_.segments; ++s)
      stops_.push_back({sweep_.begin(s), StepFailure::None});
    forEachBatch(scheme_, sweep_, options_.fewestLanes, false,
                 [&](const StepRule& rule, Index first, int count, Index taken) {
                   if (count > 1 && step(rule, first, count, taken)) return;
                   for (Index s = first; s < first + count; ++s) {
                     if (!step(rule, s, 1, taken)) fail(s, taken);
                   }
                 });
    batch_.release();
    if (sweep_.stops != nullptr) std::copy(stops_.begin(), stops_.end(), sweep_.stops);
    return std::move(work_);
  }

 private:
  bool step(const StepRule& rule, Index first, int count, Index taken) {
    for (Index s = first; s < first + count; ++s) {
      if (stops_[s].cause != StepFailure::None) return false;
    }
    batch_.select(first, count);
    clocks_.clear();
    for (int lane = 0; lane < batch_.lanes(); ++lane) {
      const Index s = first + std::min(lane, count - 1);
      const Run run = sweep_.run(s, sweep_.begin(s) + taken);
      clocks_.push_back({run.origin, run.offset, run.stepSize, run.inset});
    }
    const std::function<void(const FieldPoint&)> record = recorder(first, count, taken);
    StepFailure failure = StepFailure::None;
    const auto take = [&] {
      failure = stepper_.take({rule, clocks_, options_.tolerance, record}, batch_.data());
    };
    shareOut(model_.measure(count, take), sweep_, first, count, work_);

    // Only this failure has changed the states.
    const bool isFinal = count == 1 || failure == StepFailure::RoundOff;
    for (Index s = first; s < first + count; ++s) {
      if (isFinal) stops_[s].cause = failure;
      if (failure == StepFailure::None) ++stops_[s].step;
      if (failure != StepFailure::None && record) stagesOf(s, taken).clear();
    }
    if (failure == StepFailure::None && sweep_.trajectory != nullptr)
      batch_.copyTo(pointOf(first, taken), sweep_.stride * size_, size_);
    return failure == StepFailure::None;
  }

  void fail(Index segment, Index taken) {
    batch_.release();
    std::fill_n(sweep_.ends + segment * width_, width_, notANumber);
    if (sweep_.trajectory != nullptr) std::fill_n(pointOf(segment, taken), size_, notANumber);
  }

  /// Empty if none of these steps is wanted.
  std::function<void(const FieldPoint&)> recorder(Index first, int count, Index taken) const {
    const auto isWanted = [this, taken](Index s) {
      return options_.stages->isWanted[sweep_.begin(s) + taken - sweep_.firstStep];
    };
    for (Index s = first; options_.stages != nullptr && s < first + count; ++s) {
      if (!isWanted(s)) continue;
      return [this, first, count, taken, isWanted](const FieldPoint& point) {
        for (int lane = 0; lane < count; ++lane) {
          if (isWanted(first + lane))
            stagesOf(first + lane, taken).push_back(StagePoint::of(point, lane, model_.size()));
        }
      };
    }
    return nullptr;
  }

  std::vector<StagePoint>& stagesOf(Index segment, Index taken) const {
    return options_.stages->ofStep[sweep_.begin(segment) + taken - sweep_.firstStep];
  }

  double* pointOf(Index segment, Index taken) const {
    return sweep_.trajectory + sweep_.slotOf(segment, sweep_.begin(segment) + taken) * size_;
  }

  SpatialModel& model_;
  FieldStepper& stepper_;
  const Scheme& scheme_;
  const Sweep& sweep_;
  const FieldSweepOptions& options_;
  Index size_;
  Index width_;
  LaneBatch batch_;
  std::vector<Clock<double>> clocks_;
  std::vector<Stop> stops_;
  SweepWork work_;
};

}  // namespace

SweepWork sweepField(SpatialModel& model, FieldStepper& stepper, const Scheme& scheme,
                     const Sweep& sweep, const FieldSweepOptions& options) {
  return FieldSweep(model, stepper, scheme, sweep, options).run();
}

}  // namespace TimeSchur::Details

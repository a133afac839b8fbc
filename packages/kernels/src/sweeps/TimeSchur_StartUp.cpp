#include "sweeps/TimeSchur_StartUp.hpp"

#include <algorithm>

#include "sweeps/TimeSchur_Recurrence.hpp"

namespace TimeSchur::Details {
namespace {

double* trajectoryAfter(const Sweep& sweep, Index step, int size) {
  return sweep.trajectory != nullptr ? sweep.trajectory + (step - sweep.firstStep) * size : nullptr;
}

/// The start-up steps of one segment, and their tangent on the widened state.
class StartUp {
 public:
  StartUp(const Propagator& propagator, const Scheme& scheme, const Sweep& sweep)
      : m_(propagator.info().size),
        width_(scheme.history * m_),
        columns_(sweep.tangent != Tangent::None ? width_ : 0),
        state_(allocate("startUpState", width_)),
        tangent_("TimeSchur::startUpTangent", width_ * columns_),
        stop_(allocate<Stop>("startUpStop", 1)) {
    std::copy_n(sweep.starts, width_, state_.data());
    for (int i = 0; i < columns_; ++i) tangent_(i * width_ + i) = 1;

    const Array end = allocate("startUpEnd", m_);
    const Array block = allocate("startUpBlock", columns_ > 0 ? m_ * m_ : 0);
    Sweep single = sweep;
    single.segments = single.stride = 1;
    single.starts = state_.data();
    single.ends = end.data();
    single.tangents = block.data();
    single.stops = stop_.data();
    stop_(0) = {sweep.firstStep, StepFailure::None};
    while (stop().step < sweep.end(0) && &scheme.forStep(stop().step) != &scheme && !failed()) {
      single.firstStep = stop().step;
      single.trajectory = trajectoryAfter(sweep, single.firstStep, m_);
      propagator.advance(scheme.forStep(single.firstStep), single);
      pushHistory(end.data(), m_, scheme.history, state_.data());
      for (int column = 0; column < columns_; ++column) {
        double* x = tangent_.data() + column * width_;
        multiplyByBlocks({block.data(), m_, {0, 1}}, false, 1, x + m_, end.data());
        pushHistory(end.data(), m_, scheme.history, x);
      }
    }
  }

  const Stop& stop() const { return stop_(0); }
  bool failed() const { return stop().cause != StepFailure::None; }
  const double* state() const { return state_.data(); }

  /// As the result of the sweep's first segment.
  void store(const Sweep& sweep) const {
    std::copy_n(state(), width_, sweep.ends);
    std::copy_n(tangent_.data(), tangent_.size(), sweep.tangents);
    if (sweep.stops != nullptr) sweep.stops[0] = stop();
  }

  /// block = block * this tangent
  void precede(double* block) const {
    const Array product = allocate("startUpProduct", width_ * columns_);
    multiplyByBlocks({block, width_, {0, 1}}, false, columns_, tangent_.data() + tangent_.size(),
                     product.data());
    std::copy_n(product.data(), product.size(), block);
  }

 private:
  int m_;
  int width_;
  int columns_;
  Array state_;
  Array tangent_;
  ArrayOf<Stop> stop_;
};

Sweep withoutFirstSegment(Sweep sweep, int size, int width) {
  sweep.trajectory = trajectoryAfter(sweep, sweep.end(0), size);
  sweep.firstStep = sweep.end(0);
  --sweep.segments;
  sweep.starts += width;
  sweep.ends += width;
  if (sweep.tangent != Tangent::None) sweep.tangents += width * width;
  if (sweep.stops != nullptr) ++sweep.stops;
  return sweep;
}

}  // namespace

void advanceWithStartUp(const Propagator& propagator, const Scheme& scheme, const Sweep& sweep) {
  const int size = propagator.info().size;
  const int width = scheme.history * size;
  const StartUp startUp(propagator, scheme, sweep);
  if (startUp.failed() || startUp.stop().step == sweep.end(0)) {
    startUp.store(sweep);
    if (sweep.segments > 1) propagator.advance(scheme, withoutFirstSegment(sweep, size, width));
    return;
  }
  // The rest of the segment goes in a lane beside the others.
  const Array starts = allocate("starts", sweep.segments * width);
  std::copy_n(sweep.starts, starts.size(), starts.data());
  std::copy_n(startUp.state(), width, starts.data());
  Sweep rest = sweep;
  rest.starts = starts.data();
  rest.skippedSteps = startUp.stop().step - sweep.firstStep;
  propagator.advance(scheme, rest);
  if (sweep.tangent != Tangent::None) startUp.precede(sweep.tangents);
}

}  // namespace TimeSchur::Details

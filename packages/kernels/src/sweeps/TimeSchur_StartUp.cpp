#include "sweeps/TimeSchur_StartUp.hpp"

#include <algorithm>

#include "sweeps/TimeSchur_Recurrence.hpp"
#include "vectors/TimeSchur_VectorKernels.hpp"

namespace TimeSchur::Details {
namespace {

double* trajectoryAfter(const Sweep& sweep, Index step, int size) {
  return sweep.trajectory != nullptr ? sweep.trajectory + (step - sweep.firstStep) * size : nullptr;
}

const Device& deviceOf(const Sweep& sweep) {
  return sweep.device != nullptr ? *sweep.device : host();
}

/// The start-up steps of one segment, on the host, and their tangent on the widened state.
class StartUp {
 public:
  StartUp(const Propagator& propagator, const Scheme& scheme, const Sweep& sweep)
      : device_(deviceOf(sweep)),
        m_(propagator.info().size),
        width_(scheme.history * m_),
        columns_(sweep.tangent != Tangent::None ? width_ : 0),
        state_(allocate("startUpState", width_)),
        tangent_(zeros("startUpTangent", Index{width_} * columns_)),
        stop_(allocate<Stop>("startUpStop", 1)) {
    device_.download(state_.data(), sweep.starts, width_);
    for (int i = 0; i < columns_; ++i) tangent_(i * width_ + i) = 1;

    const Array end = allocate("startUpEnd", m_);
    const Array block = allocate("startUpBlock", columns_ > 0 ? m_ * m_ : 0);
    Sweep single = sweep;
    single.device = nullptr;
    single.trajectory = nullptr;
    single.segments = single.stride = 1;
    single.starts = state_.data();
    single.ends = end.data();
    single.tangents = block.data();
    single.stops = stop_.data();
    stop_(0) = {sweep.firstStep, StepFailure::None};
    while (stop().step < sweep.end(0) && &scheme.forStep(stop().step) != &scheme && !failed()) {
      single.firstStep = stop().step;
      propagator.advance(scheme.forStep(single.firstStep), single);
      if (sweep.trajectory != nullptr)
        device_.upload(trajectoryAfter(sweep, single.firstStep, m_), end.data(), m_);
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
    device_.upload(sweep.ends, state(), width_);
    device_.upload(sweep.tangents, tangent_.data(), Index{width_} * columns_);
    if (sweep.stops != nullptr) device_.upload(sweep.stops, &stop(), 1);
  }

  /// block = block * this tangent
  void precede(double* block) const {
    const Index entries = Index{width_} * columns_;
    std::vector<double> later(entries), product(entries);
    device_.download(later.data(), block, entries);
    multiplyByBlocks({later.data(), width_, {0, 1}}, false, columns_, tangent_.data() + entries,
                     product.data());
    device_.upload(block, product.data(), entries);
  }

 private:
  const Device& device_;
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
  const Device& device = deviceOf(sweep);
  const Array starts = allocate("starts", sweep.segments * width, device);
  device.forEach(sweep.segments * width, Scale{starts.data(), 1, sweep.starts});
  device.upload(starts.data(), startUp.state(), width);
  Sweep rest = sweep;
  rest.starts = starts.data();
  rest.skippedSteps = startUp.stop().step - sweep.firstStep;
  propagator.advance(scheme, rest);
  if (sweep.tangent != Tangent::None) startUp.precede(sweep.tangents);
}

}  // namespace TimeSchur::Details

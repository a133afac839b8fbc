#include "steps/TimeSchur_DifferenceLinearization.hpp"

#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr double relativeMove = 1e-5;

class DifferenceLinearization : public StepLinearization {
 public:
  explicit DifferenceLinearization(const Discretization& discretization)
      : StepLinearization(discretization.model->traits().size, 0, 1),
        model_(*discretization.model),
        comm_(discretization.comm) {}

  bool isExact() const override { return false; }

  bool take(const StepRule& /*rule*/, const Clocks& clocks, double* state,
            const double* end) override {
    from_ = clocks[0].at(0);
    to_ = clocks[0].at(1);
    start_.assign(state, state + size());
    const Values next = end != nullptr ? Values(end, end + size()) : stepped(start_, to_);
    scale_ = std::max(maxNorm(comm_, start_), maxNorm(comm_, next));
    pushHistory(next.data(), size(), model_.traits().history, state);
    return std::isfinite(scale_);
  }

  // A multistep method's tangent is that of a one-step method of its order.
  void forward(double* tangents, int columns, const ParameterMoves& moves) override {
    for (int column = 0; column < columns; ++column) {
      double* own = tangents + Index{column} * size();
      const Values direction(own, own + size());
      double stretch = 0;  // of the step, relative
      if (span() > 0) {
        moves.ofParameter(0, [&](int moved, double factor) {
          if (moved == column) stretch = factor / span();
        });
      }
      const double rate =
          std::max(maxNorm(comm_, direction) / (scale_ > 0 ? scale_ : 1), std::abs(stretch));
      std::fill_n(own, size(), 0.0);
      if (!(rate > 1e-200)) continue;
      for (const double move : {relativeMove / rate, -relativeMove / rate}) {
        Values moved = start_;
        addScaled(move, direction, moved.data());
        addScaled(0.5 / move, stepped(moved, to_ + move * stretch * (to_ - from_)), own);
      }
    }
  }

  void backward(double* /*adjoints*/, int /*columns*/, double* /*gradients*/) override {
    throw std::runtime_error("a model without a Jacobian has no transposed tangent");
  }

 private:
  Values stepped(Values state, double to) const {
    model_.interpolate({from_, to, false}, to, state);
    return state;
  }

  const TimeModel& model_;
  const Communicator& comm_;
  double from_ = 0, to_ = 0, scale_ = 0;
  Values start_;
};

}  // namespace

std::unique_ptr<StepLinearization> linearizeByDifferences(const Discretization& discretization) {
  return std::make_unique<DifferenceLinearization>(discretization);
}

}  // namespace TimeSchur::Details

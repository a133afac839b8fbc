#include "stepping/TimeSchur_StepRule.hpp"

#include <cmath>
#include <vector>

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

void add(double factor, const double* x, double* y, Index size) {
  for (Index i = 0; factor != 0 && i < size; ++i) y[i] += factor * x[i];
}

}  // namespace

StepRule::StepRule(const Scheme& scheme, const Sweep& sweep, Index segment, Index step)
    : StepRule(scheme.forStep(step), sweep.run(segment, step).stepSize, scheme.history) {
  if (scheme_->history > 1) bdf_.emplace(scheme.order, sweep.grid, step);
}

bool StepRule::isSameAs(const StepRule& other) const {
  constexpr double roundOff = 1e-10;
  if (scheme_ != other.scheme_ || std::abs(stepSize_ - other.stepSize_) > roundOff * stepSize_)
    return false;
  for (int j = 1; bdf_ && other.bdf_ && j < history_; ++j) {
    if (std::abs(bdf_->past[j] - other.bdf_->past[j]) > roundOff) return false;
  }
  return true;
}

// The solution of sum_j a(i, j) shares(j) = a(i, 0) over the implicit stages.
Values StepRule::sharesOfFirstStage() const {
  if (isCoupled() || diagonal(0) != 0 || !scheme_->endsOnLastStage) return {};
  Values shares(scheme_->stages, 0.0);
  for (int i = 1; i < scheme_->stages; ++i) {
    if (diagonal(i) == 0) return {};
    shares[i] = scheme_->a[i][0];
    for (int j = 1; j < i; ++j) shares[i] -= scheme_->a[i][j] * shares[j];
    shares[i] /= scheme_->a[i][i];
  }
  return shares;
}

void StepRule::advance(double* states, Index size, int columns, const Stage& stage,
                       FieldArray& work) const {
  const Index width = history_ * size;
  const Index block = columns * size;
  const int stages = scheme_->stages;
  if (static_cast<Index>(work.size()) < (stages + 2) * block) work.resize((stages + 2) * block);
  double* const increments = work.data();
  double* const sum = increments + stages * block;
  double* const base = history_ == 1 ? states : sum + block;
  for (Index c = 0; history_ > 1 && c < columns; ++c) {
    const double* u = states + c * width;
    double* z = std::copy_n(u, size, base + c * size) - size;
    for (int j = 1; bdf_ && j < history_; ++j) {
      const double weight = bdf_->past[j];
      for (Index i = 0; i < size; ++i) z[i] += weight * (u[j * size + i] - u[i]);
    }
  }

  stage(0, base, increments);
  for (int i = 1; !isCoupled() && i < stages; ++i) {
    std::copy_n(base, block, sum);
    for (int j = 0; j < i; ++j) add(scheme_->weights[i][j], increments + j * block, sum, block);
    stage(i, sum, increments + i * block);
  }
  for (int j = 0; j < stages; ++j)
    add(scheme_->weights[stages][j], increments + j * block, base, block);
  for (Index c = 0; history_ > 1 && c < columns; ++c)
    pushHistory(base + c * size, static_cast<int>(size), history_, states + c * width);
}

void StepRule::advanceTransposed(double* state, Index size, const Stage& stage) const {
  const int stages = scheme_->stages;
  FieldArray base(state, state + size);
  std::fill_n(std::copy(state + size, state + history_ * size, state), size, 0.0);

  FieldArray increments(stages * size, 0.0);
  for (int j = 0; j < stages; ++j)
    add(scheme_->weights[stages][j], base.data(), increments.data() + j * size, size);
  FieldArray start(size);
  for (int i = isCoupled() ? 0 : stages - 1; i >= 0; --i) {
    stage(i, start.data(), increments.data() + i * size);
    add(1, start.data(), base.data(), size);
    for (int j = 0; j < i; ++j)
      add(scheme_->weights[i][j], start.data(), increments.data() + j * size, size);
  }

  add(1, base.data(), state, size);
  for (int j = 1; bdf_ && j < history_; ++j) {
    add(bdf_->past[j], base.data(), state + j * size, size);
    add(-bdf_->past[j], base.data(), state, size);
  }
}

void forEachBatch(const Scheme& scheme, const Sweep& sweep, int fewest, bool reversed,
                  const std::function<void(const StepRule&, Index, int, Index)>& visit) {
  const auto length = [&](Index segment) { return sweep.end(segment) - sweep.begin(segment); };
  const auto ruleOf = [&](Index segment, Index taken) {
    return StepRule(scheme, sweep, segment, sweep.begin(segment) + taken);
  };
  for (Index first = 0, last = 0; first < sweep.segments; first = last) {
    const Index width = std::min<Index>(fieldLanes, sweep.segments - first);
    last = first + (width >= fewest ? width : 1);
    for (Index k = 0; k < length(first); ++k) {
      const Index taken = reversed ? length(first) - 1 - k : k;
      for (Index segment = first, next = first; segment < last && taken < length(segment);
           segment = next) {
        const StepRule rule = ruleOf(segment, taken);
        for (++next; next < last && taken < length(next) && rule.isSameAs(ruleOf(next, taken));)
          ++next;
        if (next - segment < fewest) next = segment + 1;
        visit(rule, segment, static_cast<int>(next - segment), taken);
      }
    }
  }
}

}  // namespace TimeSchur::Details

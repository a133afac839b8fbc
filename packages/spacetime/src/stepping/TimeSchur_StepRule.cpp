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

void StepRule::advance(double* states, int size, int columns, const Stage& stage) const {
  const Index width = Index{history_} * size;
  const Index block = Index{columns} * size;
  const int stages = scheme_->stages;
  Values base(block);
  for (Index c = 0; c < columns; ++c) {
    const double* u = states + c * width;
    double* z = std::copy_n(u, size, base.data() + c * size) - size;
    for (int j = 1; bdf_ && j < history_; ++j) {
      for (int i = 0; i < size; ++i) z[i] += bdf_->past[j] * (u[j * size + i] - u[i]);
    }
  }
  Values increments(stages * block);
  Values start;
  for (int i = 0; i < (isCoupled() ? 1 : stages); ++i) {
    start = base;
    for (int j = 0; j < i; ++j)
      add(scheme_->weights[i][j], increments.data() + j * block, start.data(), block);
    stage(i, start.data(), increments.data() + i * block);
  }
  for (int j = 0; j < stages; ++j)
    add(scheme_->weights[stages][j], increments.data() + j * block, base.data(), block);
  for (Index c = 0; c < columns; ++c)
    pushHistory(base.data() + c * size, size, history_, states + c * width);
}

void StepRule::advanceTransposed(double* states, int size, int columns, const Stage& stage) const {
  const Index width = Index{history_} * size;
  const Index block = Index{columns} * size;
  const int stages = scheme_->stages;
  Values base(block);
  for (Index c = 0; c < columns; ++c) {
    double* u = states + c * width;
    std::copy_n(u, size, base.data() + c * size);
    std::fill_n(std::copy(u + size, u + width, u), size, 0.0);
  }
  Values increments(stages * block, 0.0);
  for (int j = 0; j < stages; ++j)
    add(scheme_->weights[stages][j], base.data(), increments.data() + j * block, block);
  Values start(block);
  for (int i = isCoupled() ? 0 : stages - 1; i >= 0; --i) {
    stage(i, start.data(), increments.data() + i * block);
    add(1, start.data(), base.data(), block);
    for (int j = 0; j < i; ++j)
      add(scheme_->weights[i][j], start.data(), increments.data() + j * block, block);
  }
  for (Index c = 0; c < columns; ++c) {
    double* u = states + c * width;
    add(1, base.data() + c * size, u, size);
    for (int j = 1; bdf_ && j < history_; ++j) {
      add(bdf_->past[j], base.data() + c * size, u + j * size, size);
      add(-bdf_->past[j], base.data() + c * size, u, size);
    }
  }
}

void forEachBatch(const Scheme& scheme, const Sweep& sweep, Index widest, bool reversed,
                  const std::function<void(const StepRule&, Index, int, Index)>& visit) {
  const auto length = [&](Index segment) { return sweep.end(segment) - sweep.begin(segment); };
  const auto ruleOf = [&](Index segment, Index taken) {
    return StepRule(scheme, sweep, segment, sweep.begin(segment) + taken);
  };
  for (Index first = 0; first < sweep.segments; first += widest) {
    const Index last = std::min(first + widest, sweep.segments);
    for (Index k = 0; k < length(first); ++k) {
      const Index taken = reversed ? length(first) - 1 - k : k;
      for (Index segment = first, next = first; segment < last && taken < length(segment);
           segment = next) {
        const StepRule rule = ruleOf(segment, taken);
        for (++next; next < last && taken < length(next) && rule.isSameAs(ruleOf(next, taken));)
          ++next;
        visit(rule, segment, static_cast<int>(next - segment), taken);
      }
    }
  }
}

}  // namespace TimeSchur::Details

#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "sparse/TimeSchur_FieldLanes.hpp"
#include "steppers/TimeSchur_BdfWeights.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

/// How one step of a large model combines its stages. The same sums serve the step and its tangent.
class StepRule {
 public:
  /// From `start`, for each column, fills `increments` with the D of Scheme::weights. Coupled
  /// stages come in one call, one after the other. Transposed, it reads the latter and fills the
  /// former.
  using Stage = std::function<void(int stage, double* start, double* increments)>;

  /// One step of a one-step `scheme`, on states that carry `history` points.
  StepRule(const Scheme& scheme, double stepSize, int history)
      : scheme_(&scheme), stepSize_(stepSize), history_(history) {}
  StepRule(const Scheme& scheme, const Sweep& sweep, Index segment, Index step);

  const Scheme& scheme() const { return *scheme_; }
  double stepSize() const { return stepSize_; }
  bool isCoupled() const { return scheme_->family == Scheme::Family::Coupled; }
  /// h a(i, i): 0 for an explicit stage.
  double diagonal(int stage) const {
    return stepSize_ * (bdf_ ? bdf_->gamma : scheme_->a[stage][stage]);
  }
  /// If only the first stage is explicit, its slope may be far larger than the state, and adding it
  /// then loses the state's digits. With a constant mass it need not be formed: D(0) is 0, and
  /// stage i adds shares[i] F(0, u, t) to its residual. Empty for other schemes.
  std::vector<double> sharesOfFirstStage() const;
  /// Up to round-off.
  bool isSameAs(const StepRule& other) const;

  /// Advances `columns` states, each of `size` entries for each point of the history. Interleaved
  /// lanes are one column. If `stage` throws, the states stay as they were.
  void advance(double* states, Index size, int columns, const Stage& stage, FieldArray& work) const;
  void advanceTransposed(double* state, Index size, const Stage& stage) const;

 private:
  const Scheme* scheme_;
  double stepSize_;
  int history_;
  std::optional<BdfWeights> bdf_;
};

/// Calls visit(rule, segment, count, taken) for every step of the sweep, each segment's in order or
/// in reverse. From `fewest` to fieldLanes neighbours go together if their step number `taken` has
/// the same rule.
void forEachBatch(
    const Scheme& scheme, const Sweep& sweep, int fewest, bool reversed,
    const std::function<void(const StepRule& rule, Index segment, int count, Index taken)>& visit);

}  // namespace TimeSchur::Details

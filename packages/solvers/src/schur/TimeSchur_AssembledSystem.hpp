#pragma once

#include <memory>
#include <optional>

#include "schur/TimeSchur_LinearSystem.hpp"
#include "sweeps/TimeSchur_Recurrence.hpp"

namespace TimeSchur::Details {

/// A level's matrix with its blocks stored, solved directly through the levels above it.
class AssembledSystem : public LinearSystem {
 public:
  /// `blocks` holds Phi by columns at each point; that of point 0 is not read.
  AssembledSystem(Level level, PointValues blocks, int width);

  const Level& level() const { return level_; }
  int width() const { return blocks_.width; }
  const PointValues& blocks() const { return storage_; }

  void apply(const PointValues& x, const PointValues& y, Direction direction) const override;
  void solve(const PointValues& g, const PointValues& x, Direction direction) const override;
  void applyMagnitudes(const PointValues& x, const PointValues& y) const override;

  /// y = x - K x, without the cancellation.
  void applyBlocks(const PointValues& x, const PointValues& y, Direction direction) const;

  /// Does the set-up that the first solve() would otherwise do. Local.
  void factor() const;

  /// This matrix with the rows of the cuts, the next level's points, replaced by the identity's.
  /// Solving with it solves the local problems of all the next level's elements.
  std::shared_ptr<const AssembledSystem> withPinnedCuts() const;

 private:
  Level level_;
  PointValues storage_;
  Blocks blocks_;
  mutable std::optional<Recurrence> recurrence_;
};

}  // namespace TimeSchur::Details

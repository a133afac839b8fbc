#pragma once

#include <memory>

#include "schur/TimeSchur_AssembledSystem.hpp"

namespace TimeSchur::Details {

/// Copies the values at the cuts, the points that `coarse` shares with `fine`; zeros if `from` is
/// not allocated. Local.
void copyCutsUp(const Level& fine, const PointValues& from, const Level& coarse,
                const PointValues& to);
void copyCutsDown(const Level& coarse, const PointValues& from, const Level& fine,
                  const PointValues& to);

/// The step from one level's matrix K to the next level. With the points split into interior (I)
/// and cuts (G):  E = [-inv(K_II) K_IG; I],  F = [-K_GI inv(K_II), I],  and the Schur complement
/// F K E = K_GG - K_GI inv(K_II) K_IG.  All is collective; an element may span ranks.
class Coarsening {
 public:
  explicit Coarsening(std::shared_ptr<const AssembledSystem> fine);

  const AssembledSystem& fine() const { return *fine_; }
  /// K with identity rows at the cuts.
  const AssembledSystem& interior() const { return *interior_; }

  /// E x, or F' x
  PointValues extend(const PointValues& coarse, Direction direction) const;
  /// F x, or E' x
  PointValues restrictTo(const PointValues& fine, Direction direction) const;
  std::shared_ptr<const AssembledSystem> schurComplement() const;

 private:
  PointValues onCuts(const PointValues& coarse) const;
  PointValues atCuts(const PointValues& fine) const;

  std::shared_ptr<const AssembledSystem> fine_;
  std::shared_ptr<const AssembledSystem> interior_;
  Level coarse_;
};

}  // namespace TimeSchur::Details

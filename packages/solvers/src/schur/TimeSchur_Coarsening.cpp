#include "schur/TimeSchur_Coarsening.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {
namespace {

void zeroCuts(const Level& coarse, const Level& fine, const PointValues& values) {
  for (Index k = 0; k < coarse.points().size(); ++k) {
    std::fill_n(values.at(fine.localPointOf(coarse, k)), values.width(), 0.0);
  }
}

}  // namespace

void copyCutsUp(const Level& fine, const PointValues& from, const Level& coarse,
                const PointValues& to) {
  for (Index k = 0; k < to.points(); ++k) {
    std::copy_n(from.at(fine.localPointOf(coarse, k)), to.width(), to.at(k));
  }
}

void copyCutsDown(const Level& coarse, const PointValues& from, const Level& fine,
                  const PointValues& to) {
  for (Index k = 0; k < from.points(); ++k) {
    std::copy_n(from.at(k), to.width(), to.at(fine.localPointOf(coarse, k)));
  }
}

Coarsening::Coarsening(std::shared_ptr<const AssembledSystem> fine)
    : fine_(std::move(fine)),
      interior_(fine_->withPinnedCuts()),
      coarse_(fine_->level().at(fine_->level().index() + 1)) {}

PointValues Coarsening::onCuts(const PointValues& coarse) const {
  PointValues result = fine_->level().makeValues(coarse.width());
  result.fill(0);
  copyCutsDown(coarse_, coarse, fine_->level(), result);
  return result;
}

PointValues Coarsening::atCuts(const PointValues& fine) const {
  PointValues result = coarse_.makeValues(fine.width());
  copyCutsUp(fine_->level(), fine, coarse_, result);
  return result;
}

PointValues Coarsening::extend(const PointValues& coarse, Direction direction) const {
  const PointValues cuts = onCuts(coarse);
  PointValues result = cuts.sameShape();
  if (direction == Direction::Forward) {
    interior_->solve(cuts, result, direction);
    return result;
  }
  // The interior of F' x is -inv(K_II') K_GI' x: backward problems that start from the cuts.
  const PointValues load = cuts.sameShape();
  fine_->apply(cuts, load, direction);
  load.assign(-1, load, 0, load);
  interior_->solve(load, result, direction);
  copyCutsDown(coarse_, coarse, fine_->level(), result);
  return result;
}

PointValues Coarsening::restrictTo(const PointValues& fine, Direction direction) const {
  const PointValues correction = fine.sameShape();
  if (direction == Direction::Transposed) {
    interior_->solve(fine, correction, direction);
    return atCuts(correction);
  }
  // F g = g_G - K_GI v, with the interior correction v = inv(K_II) g_I.
  const PointValues load = fine.copy();
  zeroCuts(coarse_, fine_->level(), load);
  interior_->solve(load, correction, direction);
  fine_->apply(correction, load, direction);
  load.assign(1, fine, -1, load);
  return atCuts(load);
}

std::shared_ptr<const AssembledSystem> Coarsening::schurComplement() const {
  const int n = fine_->width();
  const PointValues identities = coarse_.makeValues(n * n);
  identities.fill(0);
  for (Index k = 0; k < identities.points(); ++k) {
    for (int i = 0; i < n; ++i) identities.at(k)[i * n + i] = 1;
  }
  // The block of a cut is Phi there times the extension at the point before it.
  const PointValues extension = extend(identities, Direction::Forward);
  const Level& level = fine_->level();
  level.importGhost(extension);
  const PointValues blocks = coarse_.makeValues(n * n);
  for (Index k = coarse_.firstEnd(); k < blocks.points(); ++k) {
    const Index cut = level.localPointOf(coarse_, k);
    multiplyByBlocks({fine_->blocks().at(cut), n, {0, 1}}, false, n, extension.at(cut),
                     blocks.at(k));
  }
  return std::make_shared<AssembledSystem>(coarse_, blocks, n);
}

}  // namespace TimeSchur::Details

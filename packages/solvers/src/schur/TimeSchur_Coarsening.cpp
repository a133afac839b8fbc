#include "schur/TimeSchur_Coarsening.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {
namespace {

void copyCuts(const Level& coarse, const Level& fine, bool isUp, const PointValues& from,
              const PointValues& to) {
  to.device().forEach(coarse.points().size(),
                      CopyCuts{coarse.layout(), fine.layout(), isUp, from.data(), from.width(),
                               to.data(), to.width()});
}

}  // namespace

void copyCutsUp(const Level& fine, const PointValues& from, const Level& coarse,
                const PointValues& to) {
  copyCuts(coarse, fine, true, from, to);
}

void copyCutsDown(const Level& coarse, const PointValues& from, const Level& fine,
                  const PointValues& to) {
  copyCuts(coarse, fine, false, from, to);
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
  copyCutsDown(coarse_, {}, fine_->level(), load);
  interior_->solve(load, correction, direction);
  fine_->apply(correction, load, direction);
  load.assign(1, fine, -1, load);
  return atCuts(load);
}

std::shared_ptr<const AssembledSystem> Coarsening::schurComplement() const {
  const int n = fine_->width();
  const PointValues identities = coarse_.makeValues(n * n);
  std::vector<double> identity(identities.width(), 0.0);
  for (int i = 0; i < n; ++i) identity[i * n + i] = 1;
  identities.fill(identity);
  // The block of a cut is Phi there times the extension at the point before it.
  const PointValues extension = extend(identities, Direction::Forward);
  const PointValues products = extension.sameShape();
  fine_->applyBlocks(extension, products, Direction::Forward);
  return std::make_shared<AssembledSystem>(coarse_, atCuts(products), n);
}

}  // namespace TimeSchur::Details

#include "schur/TimeSchur_AssembledSystem.hpp"

#include <Teuchos_BLAS.hpp>
#include <algorithm>
#include <cmath>
#include <utility>

#include "schur/TimeSchur_RankScan.hpp"
#include "sweeps/TimeSchur_ElementMarch.hpp"

namespace TimeSchur::Details {

AssembledSystem::AssembledSystem(Level level, PointValues blocks, int width)
    : level_(std::move(level)),
      storage_(std::move(blocks)),
      blocks_{storage_.data(), width, level_.points(), 0, level_.lastPoint()} {}

void AssembledSystem::applyBlocks(const PointValues& x, const PointValues& y,
                                  Direction direction) const {
  const bool transposed = direction == Direction::Transposed;
  if (!transposed) level_.importGhost(x);
  multiplyByBlocks(blocks_, transposed, x.width() / width(), x.data(), y.data(), level_.device());
  if (transposed && y.points() > 0) level_.exportGhost(y, y.at(y.points() - 1));
}

void AssembledSystem::apply(const PointValues& x, const PointValues& y, Direction direction) const {
  applyBlocks(x, y, direction);
  y.assign(1, x, -1, y);
}

void AssembledSystem::factor() const {
  if (recurrence_) return;
  std::vector<Index> ratios;
  for (int k = level_.index(); k + 1 < level_.hierarchy().levels(); ++k) {
    ratios.push_back(level_.hierarchy().ratio(k));
  }
  recurrence_.emplace(
      blocks_, ratios, level_.comm().size() > 1,
      [](int n, const double* a, const double* b, double* product) {
        Teuchos::BLAS<int, double>().GEMM(Teuchos::NO_TRANS, Teuchos::NO_TRANS, n, n, n, 1.0, a, n,
                                          b, n, 0.0, product, n);
      },
      level_.device());
}

void AssembledSystem::solve(const PointValues& g, const PointValues& x, Direction direction) const {
  factor();
  const int columns = g.width() / width();
  const auto condensed =
      recurrence_->condense(g.data(), columns, direction == Direction::Transposed);
  Array incoming;
  if (level_.comm().size() > 1) {
    const Device& device = level_.device();
    std::vector<double> block(Index{width()} * width()), offset(g.width());
    device.download(block.data(), recurrence_->totalBlock(), Index{width()} * width());
    device.download(offset.data(), Recurrence::offset(condensed), g.width());
    incoming = uploaded(
        scanRanks(level_.comm(), block.data(), offset.data(), width(), columns, direction).data(),
        g.width(), device);
  }
  recurrence_->expand(condensed, incoming.data(), x.data());
}

void AssembledSystem::applyMagnitudes(const PointValues& x, const PointValues& y) const {
  level_.importGhost(x);
  level_.device().forEach(x.size(), BlockMagnitudes{blocks_, x.at(-1), y.data()});
}

std::shared_ptr<const AssembledSystem> AssembledSystem::withPinnedCuts() const {
  auto pinned = std::make_shared<AssembledSystem>(level_, storage_, width());
  pinned->blocks_.period = level_.hierarchy().ratio(level_.index());
  return pinned;
}

}  // namespace TimeSchur::Details

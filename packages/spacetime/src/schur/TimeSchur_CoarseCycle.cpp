#include "schur/TimeSchur_CoarseCycle.hpp"

#include <algorithm>

#include "linear/TimeSchur_Coarsening.hpp"

namespace TimeSchur::Details {
namespace {

/// Substitution through the coarse steps of one level: x(j) = G(j) x(j - 1) + g(j), or its
/// transpose.
class Substitution {
 public:
  Substitution(const Tangents& tangents, const Level& level, Direction direction)
      : tangents_(tangents), level_(level), transposed_(direction == Direction::Transposed) {}

  /// With `ratio` > 0 the cuts keep the values that they have in x, and what the recurrence would
  /// give there goes to `atCuts`. Elements then do not wait for each other.
  void run(const PointValues& g, const PointValues& x, Index ratio = 0,
           const PointValues& atCuts = {}) {
    work_ = {};
    substitute(g, x, ratio, atCuts);
    tangents_.ledger().addShared(workByElement(ratio));
  }

 private:
  void substitute(const PointValues& g, const PointValues& x, Index ratio,
                  const PointValues& atCuts) {
    const Index count = x.points();
    const auto pointAt = [&](Index visited) { return transposed_ ? count - 1 - visited : visited; };
    const auto isCut = [&](Index k) {
      const Index point = level_.points().begin + k;
      return ratio > 0 && (point % ratio == 0 || point == level_.lastPoint());
    };
    // What passes from one point to the next: x forward, and G' x in reverse.
    std::vector<double> carry(x.width(), 0.0);
    const auto arrive = [&](Index k, double* result) {
      if (!transposed_) step(k, carry);
      for (int i = 0; i < x.width(); ++i) result[i] = carry[i] + g.at(k)[i];
    };
    const auto leave = [&](Index k) {
      std::copy_n(x.at(k), x.width(), carry.data());
      if (transposed_) step(k, carry);
    };
    const auto visit = [&](Index k) {
      arrive(k, isCut(k) ? atCuts.at(k) : x.at(k));
      leave(k);
    };

    // The points after the first cut need nothing from other ranks, so they go first.
    Index head = 0;
    while (head < count && !isCut(pointAt(head))) ++head;
    const int next = transposed_ ? level_.previousRank() : level_.nextRank();
    const int previous = transposed_ ? level_.nextRank() : level_.previousRank();
    std::vector<double> outgoing;
    if (head < count) {
      leave(pointAt(head));
      for (Index visited = head + 1; visited < count; ++visited) visit(pointAt(visited));
      outgoing = std::exchange(carry, std::vector<double>(x.width(), 0.0));
    }
    const Communicator& comm = level_.comm();
    comm.exchange(outgoing.data(), head < count ? next : Communicator::nobody, carry.data(),
                  previous, x.width());
    for (Index visited = 0; visited < head; ++visited) visit(pointAt(visited));
    if (head < count) return arrive(pointAt(head), atCuts.at(pointAt(head)));
    comm.exchange(carry.data(), next, nullptr, Communicator::nobody, x.width());
  }

  void step(Index k, std::vector<double>& state) {
    if (k >= level_.firstEnd()) work_ += tangents_.coarseStep(level_, k, state.data(), transposed_);
  }

  /// An element's steps follow each other even across ranks, so the rank that holds its end
  /// enters them all, at the mean cost of its own. With `ratio` 0 the level is one element.
  SweepWork workByElement(Index ratio) const {
    const Index length = ratio > 0 ? ratio : level_.lastPoint();
    const Index own = level_.localElements();
    SweepWork work;
    for (Index point = level_.points().end - own; point < level_.points().end; ++point) {
      if (point % length != 0 && point != level_.lastPoint()) continue;
      const Index count = (point - 1) % length + 1;
      work.push_back({work_.steps * count / own, work_.solves * count / own, 0});
    }
    work.push_back({0, 0, work_.factorizations});
    return work;
  }

  const Tangents& tangents_;
  const Level& level_;
  bool transposed_;
  Work work_;  // of this rank in one run
};

void cycle(const Tangents& tangents, const Level& level, const PointValues& g, const PointValues& x,
           Direction direction) {
  Substitution substitution(tangents, level, direction);
  if (level.index() + 1 == level.hierarchy().levels()) return substitution.run(g, x);
  const Level coarse = level.at(level.index() + 1);
  const Index ratio = level.hierarchy().ratio(level.index());
  const PointValues atCuts = x.sameShape();
  const PointValues coarseLoad = coarse.makeValues(x.width());
  const PointValues coarseSolution = coarse.makeValues(x.width());
  x.fill(0);
  substitution.run(g, x, ratio, atCuts);
  copyCutsUp(level, atCuts, coarse, coarseLoad);
  cycle(tangents, coarse, coarseLoad, coarseSolution, direction);
  copyCutsDown(coarse, coarseSolution, level, x);
  substitution.run(g, x, ratio, atCuts);
}

}  // namespace

void applyCoarsePropagator(const Tangents& tangents, const PointValues& g, const PointValues& x,
                           Direction direction) {
  cycle(tangents, tangents.cuts(), g, x, direction);
}

}  // namespace TimeSchur::Details

#include "matrixfree/TimeSchur_CoarseCycle.hpp"

#include <algorithm>
#include <utility>

#include "schur/TimeSchur_Coarsening.hpp"

namespace TimeSchur::Details {
namespace {

/// Substitution through the coarse steps of one level: x(j) = G(j) x(j - 1) + g(j), or its
/// transpose.
class Substitution {
 public:
  Substitution(const Level& level, CarryAcross across, WorkLedger& ledger, Direction direction)
      : across_(std::move(across)),
        ledger_(ledger),
        level_(level),
        transposed_(direction == Direction::Transposed) {}

  /// With `ratio` > 0 the cuts keep the values that they have in x, and what the recurrence would
  /// give there goes to `atCuts`, if that is allocated. Elements then do not wait for each other.
  void run(const PointValues& g, const PointValues& x, Index ratio = 0,
           const PointValues& atCuts = {}) {
    work_.assign(1, {});
    substitute(g, x, ratio, atCuts);
    ledger_.addShared(work_);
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
    // What passes from one point to the next: x forward, and G' x in reverse. The steps and solves
    // of the element so far come last, as they follow each other even across ranks.
    const int length = x.width() + 2;
    std::vector<double> carry(length, 0.0);
    const Index terminal = (transposed_ ? 0 : level_.lastPoint()) - level_.points().begin;
    const auto arrive = [&](Index k) {
      const PointValues& result = isCut(k) ? atCuts : x;
      if (result.isAllocated()) {
        if (!transposed_) step(k, carry);
        for (int i = 0; i < x.width(); ++i) result.at(k)[i] = carry[i] + g.at(k)[i];
      }
      if (isCut(k) || k == terminal) endElement(carry);
    };
    const auto leave = [&](Index k) {
      std::copy_n(x.at(k), x.width(), carry.data());
      if (transposed_) step(k, carry);
    };
    const auto visit = [&](Index k) {
      arrive(k);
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
      outgoing = std::exchange(carry, std::vector<double>(length, 0.0));
    }
    const Communicator& comm = level_.comm();
    comm.exchange(outgoing.data(), head < count ? next : Communicator::nobody, carry.data(),
                  previous, length);
    for (Index visited = 0; visited < head; ++visited) visit(pointAt(visited));
    if (head < count) return arrive(pointAt(head));
    comm.exchange(carry.data(), next, nullptr, Communicator::nobody, length);
  }

  void step(Index k, std::vector<double>& carry) {
    if (k < level_.firstEnd()) return;
    const Work work = across_(k, carry.data());
    carry[carry.size() - 2] += static_cast<double>(work.steps);
    carry.back() += static_cast<double>(work.solves);
    work_.front().factorizations += work.factorizations;
  }

  void endElement(std::vector<double>& carry) {
    work_.push_back({static_cast<Index>(std::exchange(carry[carry.size() - 2], 0)),
                     static_cast<Index>(std::exchange(carry.back(), 0)), 0});
  }

  CarryAcross across_;
  WorkLedger& ledger_;
  const Level& level_;
  bool transposed_;
  SweepWork work_;  // in one run: this rank's factorizations, then the elements that end here
};

void cycle(const Tangents& tangents, const Level& level, const PointValues& g, const PointValues& x,
           Direction direction) {
  const auto across = [&](Index k, double* state) {
    return tangents.coarseStep(level, k, state, direction == Direction::Transposed);
  };
  Substitution substitution(level, across, tangents.ledger(), direction);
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
  substitution.run(g, x, ratio);
}

}  // namespace

void substituteThrough(const Level& level, const CarryAcross& across, WorkLedger& ledger,
                       const PointValues& g, const PointValues& x, Direction direction) {
  Substitution(level, across, ledger, direction).run(g, x);
}

void carryLatestPoint(double* state, int size, int history, bool transposed,
                      const std::function<void()>& step) {
  for (int i = size; transposed && i < history * size; ++i)
    state[i % size] += std::exchange(state[i], 0);
  step();
  for (int i = size; !transposed && i < history * size; ++i) state[i] = state[i % size];
}

void applyCoarsePropagator(const Tangents& tangents, const PointValues& g, const PointValues& x,
                           Direction direction) {
  cycle(tangents, tangents.cuts(), g, x, direction);
}

}  // namespace TimeSchur::Details

#include "matrixfree/TimeSchur_CutSystems.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {

void applyBidiagonal(const Level& level, const PointValues& x, const PointValues& y,
                     Direction direction, const std::function<void(double* states)>& carry) {
  const bool transposed = direction == Direction::Transposed;
  const Index first = level.firstEnd();
  if (!transposed) level.importGhost(x);
  std::fill_n(y.at(-1), y.size() + y.width(), 0.0);
  double* states = y.at(transposed ? first - 1 : first);
  std::copy_n(x.at(transposed ? first : first - 1), level.localElements() * x.width(), states);
  carry(states);
  if (transposed && y.points() > 0) level.exportGhost(y, y.at(y.points() - 1));
  y.assign(1, x, -1, y);
}

void SweptSystem::apply(const PointValues& x, const PointValues& y, Direction direction) const {
  applyBidiagonal(tangents_->cuts(), x, y, direction, [&](double* states) {
    tangents_->ledger().addShared(
        tangents_->sweep(states, direction == Direction::Transposed, nullptr));
  });
}

void SweptSystem::estimate(const PointValues& g, const PointValues& x) const {
  preconditioner_.apply(g, x, Direction::Forward);
}

// If Belos stops short, Newton goes on from there: only the true residual can end its iteration.
void SweptSystem::iterate(double tolerance, const PointValues& g, const PointValues& x,
                          Direction direction) const {
  const SolverInTime& solver = tangents_->solver();
  const bool isForward = direction == Direction::Forward;
  if (isForward && solver.trustsReducedSolves() && preconditioner_.learnUnlessKnown(g) &&
      !solver.mustIterate())
    return preconditioner_.apply(g, x, direction);

  const PointValues input = x.sameShape();
  const PointValues output = x.sameShape();
  const auto onArrays = [&](bool preconditions) {
    return [&, preconditions](const double* from, double* to) {
      std::copy_n(from, input.size(), input.data());
      preconditions ? preconditioner_.apply(input, output, direction)
                    : apply(input, output, direction);
      std::copy_n(output.data(), output.size(), to);
    };
  };

  const bool isNearlyExact = isForward && preconditioner_.solves(g);
  const Krylov::Outcome outcome =
      solver.krylov(isNearlyExact)
          .solve(onArrays(false), onArrays(true), x.size(), g.data(), x.data(), tolerance);
  tangents_->ledger().addKrylovIterations(outcome.iterations);
  if (!outcome.fault.empty()) tangents_->ledger().noteSolverFault(outcome.fault);
}

void applyFieldMagnitudes(const Level& level, const Norm& norm, const PointValues& x,
                          const PointValues& y) {
  if (const PointValues terms = norm.termSizes(x); terms.isAllocated())
    return y.assign(1, terms, 0, terms);
  std::vector<double> largest(x.points(), 0.0);
  for (Index i = 0; i < x.size(); ++i)
    largest[i / x.width()] = std::max(largest[i / x.width()], std::abs(x.data()[i]));
  level.comm().maxInSpace(largest.data(), static_cast<int>(largest.size()));
  for (Index k = 0; k < y.points(); ++k) std::fill_n(y.at(k), y.width(), largest[k]);
}

void DirectSystem::assemble() const {
  const Level& cuts = tangents_->cuts();
  const Communicator& comm = cuts.comm();
  const int width = tangents_->width();
  const Index whole = comm.sumInSpace(width);
  offset_ = comm.offsetInSpace(width);

  const PointValues blocks = cuts.makeValues(static_cast<int>(whole * whole));
  SweepWork work(cuts.localElements());
  for (Index s = 0; s < cuts.localElements(); ++s) {
    double* block = blocks.at(cuts.firstEnd() + s);
    if (s > 0 && tangents_->areAlike(s, s - 1)) {
      std::copy_n(block - blocks.width(), blocks.width(), block);
      continue;
    }
    std::vector<double> extension(whole * width, 0.0);
    for (Index i = 0; i < width; ++i) extension[(offset_ + i) * width + i] = 1;
    work[s] = tangents_->cross(s, extension.data(), static_cast<int>(whole));
    for (Index j = 0; j < whole; ++j)
      std::copy_n(comm.joinInSpace(extension.data() + j * width, width).data(), whole,
                  block + j * whole);
  }
  tangents_->ledger().addShared(work);
  assembled_ = std::make_unique<AssembledSystem>(cuts, blocks, static_cast<int>(whole));
}

void DirectSystem::solve(const PointValues& g, const PointValues& x, Direction direction) const {
  if (!assembled_) assemble();
  const Level& cuts = tangents_->cuts();
  const PointValues load = cuts.makeValues(assembled_->width());
  const PointValues solution = load.sameShape();
  for (Index k = 0; k < g.points(); ++k)
    std::copy_n(cuts.comm().joinInSpace(g.at(k), g.width()).data(), load.width(), load.at(k));
  assembled_->solve(load, solution, direction);
  for (Index k = 0; k < x.points(); ++k) std::copy_n(solution.at(k) + offset_, x.width(), x.at(k));
}

}  // namespace TimeSchur::Details

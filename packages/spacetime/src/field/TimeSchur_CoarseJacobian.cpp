#include "field/TimeSchur_CoarseJacobian.hpp"

#include <algorithm>
#include <cmath>

#include "matrixfree/TimeSchur_CoarseCycle.hpp"
#include "matrixfree/TimeSchur_CutSystems.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

/// coarseShare of a subdomain's cost, over that of a piece: a factorization, and two solves in each
/// of about four iterations.
Index piecesOfSubdomain(const FieldModel& model, const Hierarchy& hierarchy) {
  const FieldCosts& costs = model.costs();
  const double affordable = coarseShare * static_cast<double>(hierarchy.span(1)) * costs.step() /
                            (costs.space().factorization + 8 * costs.solve());
  const Index stored = model.mostStored() / divideUp(hierarchy.elements(1), hierarchy.ranks());
  return std::clamp<Index>(std::min<Index>(std::llround(affordable), stored), 1, hierarchy.span(1));
}

/// The L-stable method of two stages whose R(z) = 1 + z + (2 g - g^2) z^2 agrees so far with
/// `steps` steps of `fine`. It then damps as a first-order stepper does.
Scheme schemeFittedTo(const Scheme& fine, double steps) {
  double square = 0.5;  // the coefficient of z^2 in one fine step
  if (fine.order == 1 && fine.stages == 1) square = fine.a[0][0];
  const double g = 1 - std::sqrt(0.5 - (square - 0.5) / std::max(steps, 2.0));
  return Scheme::rungeKutta({{{g, 0}, {1 - g, g}}, {1 - g, g}, {g, 1}, 1});
}

}  // namespace

bool takesCoarseJacobian(const Settings& settings) {
  const LinearSettings& linear = settings.linear;
  return linear.type == LinearSettings::Type::Automatic && linear.belos.numParams() == 0 &&
         linear.reducesModel && settings.nonlinear.strategy != Strategy::NewtonSchur &&
         settings.hierarchy.levels.value_or(2) == 2 && settings.hierarchy.ratios.size() < 2;
}

CoarseJacobian::CoarseJacobian(const FieldModel& model, const Integrator& integrator,
                               const Window& window)
    : model_(model),
      cuts_(window.steps.at(1)),
      ledger_(integrator.ledger()),
      steps_(window.steps.localElements()) {
  const Sweep sweep = window.sweepAcross(cuts_);
  const Index pieces = piecesOfSubdomain(model, cuts_.hierarchy());
  scheme_ = schemeFittedTo(model.scheme(window.method),
                           static_cast<double>(sweep.stride) / static_cast<double>(pieces));
  for (Index s = 0; s < sweep.segments; ++s) {
    const Index begin = sweep.begin(s), steps = sweep.end(s) - begin;
    const Index count = divideUp(pieces * steps, sweep.stride);
    std::vector<Piece>& own = subdomains_.emplace_back();
    for (Index k = 0; k < count; ++k) {
      const Index first = begin + k * steps / count, last = begin + (k + 1) * steps / count;
      own.push_back({(first + last - 1) / 2 - sweep.firstStep,
                     window.grid.time(last) - window.grid.time(first)});
    }
  }
}

SweptStages CoarseJacobian::wantedStages() const {
  SweptStages stages(steps_, false);
  for (const std::vector<Piece>& pieces : subdomains_) {
    for (const Piece& piece : pieces) stages.isWanted[piece.middle] = true;
  }
  return stages;
}

void CoarseJacobian::linearize(const SweptStages& stages) {
  SweepWork work;
  for (std::vector<Piece>& pieces : subdomains_) {
    work.push_back(model_.spatial().measure(0, [&] {
      for (Piece& piece : pieces) {
        const std::vector<StagePoint>& points = stages.ofStep[piece.middle];
        if (points.empty()) continue;
        messageOf([&] {
          piece.tangent.emplace(model_.spatial(), model_.krylovInSpace(),
                                StepRule(scheme_, piece.length, 1),
                                std::vector<StagePoint>{points.back()});
        });
      }
    }));
  }
  ledger_->addShared(work);
}

Work CoarseJacobian::cross(Index subdomain, double* state, bool transposed) const {
  const std::vector<Piece>& pieces = subdomains_[subdomain];
  const int size = model_.traits().size;
  Work work;
  carryLatestPoint(state, size, model_.traits().history, transposed, [&] {
    for (std::size_t k = 0; k < pieces.size(); ++k) {
      const Piece& piece = pieces[transposed ? pieces.size() - 1 - k : k];
      work += model_.spatial().measure(1, [&] {
        if (!messageOf([&] { piece.tangent.value().apply(state, 1, transposed); }).empty())
          std::fill_n(state, size, notANumber);
      });
    }
  });
  return work;
}

void CoarseJacobian::apply(const PointValues& x, const PointValues& y, Direction direction) const {
  applyBidiagonal(cuts_, x, y, direction, [&](double* states) {
    SweepWork work;
    for (Index s = 0; s < cuts_.localElements(); ++s)
      work.push_back(cross(s, states + s * x.width(), direction == Direction::Transposed));
    ledger_->addShared(work);
  });
}

void CoarseJacobian::solve(const PointValues& g, const PointValues& x, Direction direction) const {
  const auto across = [&](Index k, double* state) {
    return cross(k - cuts_.firstEnd(), state, direction == Direction::Transposed);
  };
  substituteThrough(cuts_, across, *ledger_, g, x, direction);
}

void CoarseJacobian::applyMagnitudes(const PointValues& x, const PointValues& y) const {
  applyFieldMagnitudes(cuts_, model_.norm(), x, y);
}

}  // namespace TimeSchur::Details

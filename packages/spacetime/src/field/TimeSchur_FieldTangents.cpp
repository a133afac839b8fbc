#include "field/TimeSchur_FieldTangents.hpp"

#include <algorithm>

#include "field/TimeSchur_LinearCuts.hpp"
#include "matrixfree/TimeSchur_CoarseCycle.hpp"
#include "stepping/TimeSchur_LaneBatch.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

FieldTangents::FieldTangents(const FieldModel& model, const Integrator& integrator,
                             const Window& window, std::vector<std::vector<StagePoint>> stages,
                             PointValues cuts)
    : Tangents(integrator, window, model.solverInTime()),
      model_(model),
      scheme_(model.scheme(window.method)),
      stages_(std::move(stages)),
      iterate_(std::move(cuts)),
      room_(model.traits().isLinear ? 0 : model.mostStored()) {
  const std::vector<double> zeros(model.traits().size, 0.0);
  anywhere_.push_back({window.grid.time(window.firstStep), zeros, zeros});
}

FieldTangents::~FieldTangents() = default;

Work FieldTangents::apply(const Key& key, const StepRule& rule,
                          const std::vector<StagePoint>& points, double* states, int count,
                          bool transposed) const {
  const int lanes = count == 1 ? 1 : fieldLanes;
  const auto action = [&] {
    auto found = stored_.find(key);
    const auto needed = static_cast<Index>(points.size());
    if (found == stored_.end() && room_ >= needed) {
      found =
          stored_.try_emplace(key, model_.spatial(), model_.krylovInSpace(), rule, points).first;
      room_ -= needed;
    }
    if (found != stored_.end()) return found->second.apply(states, lanes, transposed);
    StepTangent(model_.spatial(), model_.krylovInSpace(), rule, points)
        .apply(states, lanes, transposed);
  };
  return model_.spatial().measure(count, [&] {
    if (points.empty() || !messageOf(action).empty())
      std::fill_n(states, Index{lanes} * width(), notANumber);
  });
}

Work FieldTangents::applyFine(const StepRule& rule, Index step, double* states, int count,
                              bool transposed) const {
  const Index local = step - subdomains().firstStep;
  return apply({0, local}, rule, model_.traits().isLinear ? anywhere_ : stages_[local], states,
               count, transposed);
}

SweepWork FieldTangents::carry(const Sweep& all, double* states, bool transposed,
                               const Visit& visit) const {
  SweepWork work(all.subdomains());
  LaneBatch batch(states, width());
  const auto takeStep = [&](const StepRule& rule, Index first, int count, Index taken) {
    const auto visitAll = [&] {
      if (!visit) return;
      batch.release();
      for (Index s = first; s < first + count; ++s)
        visit(steps().firstEnd() + s * all.stride + taken, states + s * width());
    };
    if (transposed) visitAll();
    batch.select(first, count);
    shareOut(applyFine(rule, all.begin(first) + taken, batch.data(), count, transposed), all, first,
             count, work);
    if (!transposed) visitAll();
  };
  // Each step of a nonlinear model has its own matrices.
  forEachBatch(scheme_, all, model_.traits().isLinear ? model_.fewestLanes(all) : fieldLanes + 1,
               transposed, takeStep);
  batch.release();
  return work;
}

SweepWork FieldTangents::sweep(double* states, bool transposed, const Visit& visit) const {
  return carry(subdomains(), states, transposed, visit);
}

SweepWork FieldTangents::applySteps(double* states, bool transposed) const {
  return carry(window().sweepAcross(steps()), states, transposed, nullptr);
}

Work FieldTangents::cross(Index subdomain, double* states, int columns) const {
  const int fewest = model_.costs().lanes() > 1 ? model_.costs().fewestLanes() : fieldLanes;
  LaneBatch batch(states, width());
  Work work;
  for (Index step = subdomains().begin(subdomain); step < subdomains().end(subdomain); ++step) {
    const StepRule rule(scheme_, subdomains(), subdomain, step);
    for (int first = 0, count = 0; first < columns; first += count) {
      count = columns - first >= fewest ? std::min(columns - first, fieldLanes) : 1;
      batch.select(first, count);
      work += applyFine(rule, step, batch.data(), count, false);
    }
  }
  batch.release();
  return work;
}

Work FieldTangents::coarseStep(const Level& level, Index k, double* state, bool transposed) const {
  const int size = model_.traits().size;
  const Index point = level.points().begin + k;
  const double from = window().grid.time(window().gridPoint(level, point - 1));
  const double to = window().grid.time(window().gridPoint(level, point));
  std::vector<StagePoint> atEnd;
  if (!model_.traits().isLinear) {
    const double* end = iterate_.at(cuts().localPointOf(level, k));
    atEnd.push_back({to, {end, end + size}, anywhere_[0].xDot});
  }
  Work work;
  carryLatestPoint(state, size, model_.traits().history, transposed, [&] {
    work = apply({level.index(), k}, {model_.settings().linear.coarseScheme, to - from, 1},
                 atEnd.empty() ? anywhere_ : atEnd, state, 1, transposed);
  });
  return work;
}

bool FieldTangents::applyShiftedInverse(double shift, const double* x, double* y) const {
  const FieldPoint point = anywhere_.front().view(shift, 0);
  std::string error;
  SpatialModel& spatial = model_.spatial();
  ledger().addReplicated({spatial.measure(1, [&] {
    error = messageOf([&] {
      spatial.mass(point)(x, y, 1, false);
      spatial.inverse(point, 1 / shift, 1).apply(y, y, 1, false);
    });
  })});
  for (int i = 0; i < model_.traits().size; ++i) y[i] /= shift;
  return cuts().comm().firstMessage(error).empty();
}

bool FieldTangents::areAlike(Index subdomain, Index other) const {
  const Index length = subdomains().end(subdomain) - subdomains().begin(subdomain);
  bool alike =
      model_.traits().isLinear && length == subdomains().end(other) - subdomains().begin(other);
  const auto rule = [&](Index segment, Index taken) {
    return StepRule(scheme_, subdomains(), segment, subdomains().begin(segment) + taken);
  };
  for (Index taken = 0; alike && taken < length; ++taken)
    alike = rule(subdomain, taken).isSameAs(rule(other, taken));
  return alike;
}

std::vector<EqualSteps> FieldTangents::runsOf(Index subdomain) const {
  return equalRuns(subdomains().begin(subdomain), subdomains().end(subdomain),
                   [&](Index step) { return StepRule(scheme_, subdomains(), subdomain, step); });
}

std::optional<ReducedSolution> FieldTangents::solveReduced(const PointValues& g) const {
  if (!model_.traits().isLinear || !model_.settings().linear.reducesModel) return std::nullopt;
  if (!linearCuts_) linearCuts_ = std::make_unique<LinearCuts>(*this);
  return linearCuts_->solve(g);
}

void FieldTangents::release() const {
  stored_.clear();
  room_ = 0;
}

}  // namespace TimeSchur::Details

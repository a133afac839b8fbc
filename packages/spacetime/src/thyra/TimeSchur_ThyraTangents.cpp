#include "thyra/TimeSchur_ThyraTangents.hpp"

#include <algorithm>

#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_ReducedMaps.hpp"

namespace TimeSchur::Details {

ThyraTangents::ThyraTangents(const ThyraModel& model, const Integrator& integrator,
                             const Window& window, SweptStages stages, PointValues cuts)
    : Tangents(integrator, window, model.solverInTime()),
      model_(model),
      stages_(std::move(stages)),
      iterate_(std::move(cuts)),
      room_(model.traits().isLinear ? 0 : model.mostStored()) {
  const std::vector<double> zeros(model.traits().size, 0.0);
  anywhere_.push_back({window.grid.time(window.firstStep), zeros, zeros});
}

Work ThyraTangents::apply(const Key& key, const StepRule& rule,
                          const std::vector<StagePoint>& points, double* states, int columns,
                          bool transposed) const {
  const auto action = [&] {
    auto found = stored_.find(key);
    const auto count = static_cast<Index>(points.size());
    if (found == stored_.end() && room_ >= count) {
      found =
          stored_.try_emplace(key, model_.spatial(), model_.krylovInSpace(), rule, points).first;
      room_ -= count;
    }
    if (found != stored_.end()) return found->second.apply(states, columns, transposed);
    StepTangent(model_.spatial(), model_.krylovInSpace(), rule, points)
        .apply(states, columns, transposed);
  };
  return model_.spatial().measure(columns, [&] {
    if (points.empty() || !messageOf(action).empty())
      std::fill_n(states, Index{columns} * width(), notANumber);
  });
}

Work ThyraTangents::applyFine(const StepRule& rule, Index step, double* states, int columns,
                              bool transposed) const {
  const Index local = step - subdomains().firstStep;
  return apply({0, local}, rule, model_.traits().isLinear ? anywhere_ : stages_[local], states,
               columns, transposed);
}

SweepWork ThyraTangents::sweep(double* states, bool transposed, const Visit& visit) const {
  const Sweep& all = subdomains();
  SweepWork work(all.segments);
  const auto takeStep = [&](const StepRule& rule, Index first, int count, Index taken) {
    const auto visitAll = [&] {
      for (Index s = first; visit && s < first + count; ++s)
        visit(steps().firstEnd() + s * all.stride + taken, states + s * width());
    };
    if (transposed) visitAll();
    shareOut(applyFine(rule, all.begin(first) + taken, states + first * width(), count, transposed),
             all, first, count, work);
    if (!transposed) visitAll();
  };
  forEachBatch(model_.scheme(), all, model_.widestBatch(), transposed, takeStep);
  return work;
}

Work ThyraTangents::cross(Index subdomain, double* states, int columns) const {
  Work work;
  for (Index step = subdomains().begin(subdomain); step < subdomains().end(subdomain); ++step)
    work +=
        applyFine({model_.scheme(), subdomains(), subdomain, step}, step, states, columns, false);
  return work;
}

SweepWork ThyraTangents::applySteps(double* states, bool transposed) const {
  const Sweep each = window().sweepAcross(steps());
  SweepWork work(each.subdomains());
  const auto takeStep = [&](const StepRule& rule, Index first, int count, Index /*taken*/) {
    shareOut(applyFine(rule, each.begin(first), states + first * width(), count, transposed), each,
             first, count, work);
  };
  forEachBatch(model_.scheme(), each, model_.widestBatch(), false, takeStep);
  return work;
}

// The points of a history are close in time, so all of them get the latest one's result.
Work ThyraTangents::coarseStep(const Level& level, Index k, double* state, bool transposed) const {
  const int size = model_.traits().size;
  const Index point = level.points().begin + k;
  const double from = window().grid.time(window().gridPoint(level, point - 1));
  const double to = window().grid.time(window().gridPoint(level, point));
  std::vector<StagePoint> atEnd;
  if (!model_.traits().isLinear) {
    const double* end = iterate_.at(cuts().localPointOf(level, k));
    atEnd.push_back({to, {end, end + size}, anywhere_[0].xDot});
  }
  for (int i = size; transposed && i < iterate_.width(); ++i)
    state[i % size] += std::exchange(state[i], 0);
  const Work work = apply({level.index(), k}, {model_.settings().coarseScheme, to - from, 1},
                          atEnd.empty() ? anywhere_ : atEnd, state, 1, transposed);
  for (int i = size; !transposed && i < iterate_.width(); ++i) state[i] = state[i % size];
  return work;
}

bool ThyraTangents::applyShiftedInverse(double shift, const double* x, double* y) const {
  const StagePoint& stage = anywhere_.front();
  const FieldPoint point{stage.t, stage.x.data(), stage.xDot.data(), shift};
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

bool ThyraTangents::areAlike(Index subdomain, Index other) const {
  const Index length = subdomains().end(subdomain) - subdomains().begin(subdomain);
  bool alike =
      model_.traits().isLinear && length == subdomains().end(other) - subdomains().begin(other);
  const auto rule = [&](Index segment, Index taken) {
    return StepRule(model_.scheme(), subdomains(), segment, subdomains().begin(segment) + taken);
  };
  for (Index taken = 0; alike && taken < length; ++taken)
    alike = rule(subdomain, taken).isSameAs(rule(other, taken));
  return alike;
}

std::optional<ReducedSolution> ThyraTangents::solveReduced(const PointValues& g) const {
  if (!model_.traits().isLinear || !model_.settings().reducesModel || !window().grid.isUniform())
    return std::nullopt;
  ReducedMaps reduced(*this);
  return solveByProjection(*this, reduced, g);
}

void ThyraTangents::release() const {
  stored_.clear();
  room_ = 0;
}

}  // namespace TimeSchur::Details

#include "TimeSchur_Tangents.hpp"

#include <algorithm>

#include "TimeSchur_Message.hpp"

namespace TimeSchur::Details {

Tangents::Tangents(const FieldPropagator& field, Window window, SweptStages stages,
                   PointValues cuts)
    : field_(field),
      window_(std::move(window)),
      cuts_(window_.steps.at(1)),
      subdomains_(window_.sweepAcross(cuts_)),
      stages_(std::move(stages)),
      iterate_(std::move(cuts)),
      room_(field.info().isLinear ? 0 : field.mostStored()) {
  const std::vector<double> zeros(field.info().size, 0.0);
  anywhere_.push_back({window_.grid.time(window_.firstStep), zeros, zeros});
}

void Tangents::apply(const Key& key, const StepRule& rule, const std::vector<StagePoint>& points,
                     double* states, int columns, bool transposed) const {
  const auto action = [&] {
    auto found = stored_.find(key);
    const auto count = static_cast<Index>(points.size());
    if (found == stored_.end() && room_ >= count) {
      found = stored_.try_emplace(key, field_.model(), field_.krylovInSpace(), rule, points).first;
      room_ -= count;
    }
    if (found != stored_.end()) return found->second.apply(states, columns, transposed);
    StepTangent(field_.model(), field_.krylovInSpace(), rule, points)
        .apply(states, columns, transposed);
  };
  if (points.empty() || !messageOf(action).empty())
    std::fill_n(states, Index{columns} * iterate_.width(), notANumber);
}

void Tangents::applyFine(const StepRule& rule, Index step, double* states, int columns,
                         bool transposed) const {
  const Index local = step - subdomains_.firstStep;
  FieldEffort& effort = field_.model().effort();
  const Index chainSoFar = effort.criticalSolves;
  apply({0, local}, rule, field_.info().isLinear ? anywhere_ : stages_[local], states, columns,
        transposed);
  // The first subdomain stands for all on the critical path.
  if (local < subdomains_.stride) {
    ++effort.tangentSteps;
  } else {
    effort.criticalSolves = chainSoFar;
  }
}

void Tangents::sweep(double* states, bool transposed,
                     const std::function<void(Index, double*)>& visit) const {
  const Index width = iterate_.width();
  forEachBatch(
      field_.scheme(), subdomains_, field_.widestBatch(), transposed,
      [&](const StepRule& rule, Index first, int count, Index taken) {
        if (!transposed)
          applyFine(rule, subdomains_.begin(first) + taken, states + first * width, count, false);
        for (Index s = first; visit && s < first + count; ++s)
          visit(steps().firstEnd() + s * subdomains_.stride + taken, states + s * width);
        if (transposed)
          applyFine(rule, subdomains_.begin(first) + taken, states + first * width, count, true);
      });
}

void Tangents::cross(Index subdomain, double* states, int columns) const {
  for (Index step = subdomains_.begin(subdomain); step < subdomains_.end(subdomain); ++step) {
    applyFine({field_.scheme(), subdomains_, subdomain, step}, step, states, columns, false);
  }
}

void Tangents::applySteps(double* states, bool transposed) const {
  const Sweep each = window_.sweepAcross(steps());
  forEachBatch(field_.scheme(), each, field_.widestBatch(), false,
               [&](const StepRule& rule, Index first, int count, Index /*taken*/) {
                 applyFine(rule, each.begin(first), states + first * iterate_.width(), count,
                           transposed);
               });
}

// The points of a history are close in time, so all of them get the latest one's result.
void Tangents::coarseStep(const Level& level, Index k, double* state, bool transposed) const {
  const int size = field_.info().size;
  const Index point = level.points().begin + k;
  const double from = window_.grid.time(window_.gridPoint(level, point - 1));
  const double to = window_.grid.time(window_.gridPoint(level, point));
  std::vector<StagePoint> atEnd;
  if (!field_.info().isLinear) {
    const double* end = iterate_.at(cuts_.localPointOf(level, k));
    atEnd.push_back({to, {end, end + size}, anywhere_[0].xDot});
  }
  for (int i = size; transposed && i < iterate_.width(); ++i)
    state[i % size] += std::exchange(state[i], 0);
  apply({level.index(), k}, {field_.settings().coarseScheme, to - from, 1},
        atEnd.empty() ? anywhere_ : atEnd, state, 1, transposed);
  for (int i = size; !transposed && i < iterate_.width(); ++i) state[i] = state[i % size];
}

bool Tangents::applyShiftedInverse(double shift, const double* x, double* y) const {
  const StagePoint& stage = anywhere_.front();
  const FieldPoint point{stage.t, stage.x.data(), stage.xDot.data(), shift};
  const std::string error = messageOf([&] {
    field_.model().mass(point)(x, y, 1, false);
    field_.model().inverse(point, 1 / shift, 1).apply(y, y, 1, false);
  });
  ++field_.model().effort().tangentSteps;
  for (int i = 0; i < field_.info().size; ++i) y[i] /= shift;
  return cuts_.comm().firstMessage(error).empty();
}

bool Tangents::areAlike(Index subdomain, Index other) const {
  const Index length = subdomains_.end(subdomain) - subdomains_.begin(subdomain);
  bool alike =
      field_.info().isLinear && length == subdomains_.end(other) - subdomains_.begin(other);
  const auto rule = [&](Index segment, Index taken) {
    return StepRule(field_.scheme(), subdomains_, segment, subdomains_.begin(segment) + taken);
  };
  for (Index taken = 0; alike && taken < length; ++taken)
    alike = rule(subdomain, taken).isSameAs(rule(other, taken));
  return alike;
}

void Tangents::release() const {
  stored_.clear();
  room_ = 0;
}

}  // namespace TimeSchur::Details

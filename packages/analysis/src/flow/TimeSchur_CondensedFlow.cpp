#include "flow/TimeSchur_CondensedFlow.hpp"

#include <algorithm>

namespace TimeSchur::Details {
namespace {

constexpr Index longestSegment = 64;
constexpr std::size_t segmentsAtOnce = 512;

}  // namespace

CondensedFlow::CondensedFlow(const SensitivityContext& context, StepLinearization& step,
                             Condensation way, const std::vector<int>& initial, Observer observer)
    : context_(context),
      step_(step),
      way_(way),
      observer_(std::move(observer)),
      n_(step.size()),
      width_(context.stepLog.history() * n_),
      firstParameter_(static_cast<int>(initial.size())) {
  if (way == Condensation::None) return;
  tangents_.shifts.assign(initial.size() + step.parameters(), 0.0);
  tangents_.states.assign(tangents_.shifts.size() * width_, 0.0);
  for (std::size_t column = 0; column < initial.size(); ++column) {
    for (Index k = initial[column]; k < width_; k += n_) tangents_.states[column * width_ + k] = 1;
  }
}

// A step needs its history, and a jump the point before its own.
void CondensedFlow::shareLastPoints(const TrajectoryData& window) {
  const Index reach = context_.stepLog.history() + 1;
  piece_ = window.pieces.empty() ? StoredPoints() : window.pieces.front();
  Values own;
  for (Index k = std::max(piece_.points.begin, piece_.points.end - reach); k < piece_.points.end;
       ++k) {
    own.push_back(static_cast<double>(k));
    own.insert(own.end(), stateOf(k, false), stateOf(k, false) + n_);
  }
  lastPoints_.erase(lastPoints_.begin(), lastPoints_.lower_bound(window.points.begin - reach));
  afterResets_.clear();
  const Values all = context_.comm.joinInTime(own.data(), static_cast<int>(own.size()));
  for (auto at = all.begin(); at != all.end(); at += n_ + 1)
    lastPoints_[static_cast<Index>(*at)].assign(at + 1, at + 1 + n_);
}

const double* CondensedFlow::stateOf(Index point, bool isAfterResets) {
  const double* state = point >= piece_.points.begin && point < piece_.points.end
                            ? piece_.states + (point - piece_.points.begin) * n_
                            : lastPoints_.at(point).data();
  if (!isAfterResets || context_.stepLog.firingsAt(point) == nullptr) return state;
  const auto [reset, isNew] = afterResets_.try_emplace(point, state, state + n_);
  if (isNew) context_.jumps.reset(point, reset->second.data());
  return reset->second.data();
}

Index CondensedFlow::split(Index first, Index end, Index longest,
                           std::vector<Segment>& segments) const {
  const StepLog& stepLog = context_.stepLog;
  std::size_t next = nextTime_;
  const auto locate = [&] {
    return next < context_.times.size() ? stepLog.stepTo(context_.times[next])
                                        : std::pair(end, false);
  };
  std::pair<Index, bool> observed = locate();
  while (first < end && segments.size() < segmentsAtOnce) {
    for (; observed == std::pair(first, false); ++next, observed = locate()) {
      const auto [rule, clock] = stepLog.between(first, stepLog.time(first), context_.times[next]);
      segments.push_back({first, 1, rule, clock});
    }
    const Index last = std::min({end, first + longest, stepLog.endOfRun(first),
                                 observed.first + (observed.second ? 1 : 0)});
    segments.push_back({first, last - first, stepLog.rule(first)});
    for (; observed == std::pair(last - 1, true); observed = locate()) ++next;
    first = last;
  }
  return first;
}

void CondensedFlow::applyJump(Index point, int firstParameter, Tangents& tangents) {
  if (way_ == Condensation::None || context_.stepLog.firingsAt(point) == nullptr) return;
  context_.jumps.at(point, stateOf(point, false), stateOf(std::max<Index>(point - 1, 0), true))
      .forward(tangents.states.data(), static_cast<int>(tangents.shifts.size()), {firstParameter},
               tangents.shifts.data());
}

void CondensedFlow::join(const std::vector<Segment>& segments, Tangents& map) {
  const auto columns = static_cast<Index>(map.shifts.size());
  const auto note = [&](const double* state, const Values& tangents) {
    Pending& own =
        pending_.emplace_back(Pending{static_cast<Index>(nextTime_++), {state, state + n_}, {}});
    own.tangents.resize(columns * n_);
    for (Index c = 0; c < columns; ++c)
      std::copy_n(&tangents[c * width_], n_, &own.tangents[c * n_]);
  };
  Values next(map.states.size());
  const std::size_t stride = 2 + segments.size() / 8;
  for (std::size_t s = 0; s < segments.size(); ++s) {
    const Segment& segment = segments[s];
    const Index point = segment.first;
    if (s == 0 || segments[s - 1].first != point)
      applyJump(point, static_cast<int>(width_) + 1, map);
    if (inspect && s % stride == stride - 1 && !segment.shorter)
      inspect(point, stateOf(point, true), map.states.data() + (width_ + 1) * width_);
    const bool drifts = columns > 0 && context_.stepLog.drifts(point);
    const double to =
        segment.shorter ? context_.times[nextTime_] : context_.stepLog.time(point + 1);
    const Values drift = drifts ? context_.jumps.drift(point, to, stateOf(point, true)) : Values();
    for (Index c = 0; c < columns; ++c) {
      const double* from = &map.states[c * width_];
      for (Index i = 0; i < width_; ++i) {
        double sum = (c > width_ ? segment.map[(c - 1) * width_ + i] : 0) +
                     (drifts ? drift[i] * map.shifts[c] : 0);
        for (Index k = 0; k < width_; ++k) sum += segment.map[k * width_ + i] * from[k];
        next[c * width_ + i] = sum;
      }
    }
    if (segment.shorter) {
      note(segment.end.data(), next);
      continue;
    }
    map.states.swap(next);
    if (drifts) map.shifts.assign(columns, 0.0);
    const Index last = point + segment.steps;
    while (nextTime_ < context_.times.size() &&
           context_.stepLog.stepTo(context_.times[nextTime_]) == std::pair(last - 1, true))
      note(stateOf(last, false), map.states);
  }
}

CondensedFlow::Tangents CondensedFlow::mapOf(Index first, Index end) {
  const Index columns = way_ == Condensation::None ? 0 : width_ + 1 + step_.parameters();
  Tangents map{Values(columns * width_, 0.0), Values(columns, 0.0)};
  for (Index k = 0; columns > 0 && k < width_; ++k) map.states[k * width_ + k] = 1;
  if (columns > 0) map.shifts[width_] = 1;
  if (first >= end) return map;
  nextTime_ =
      std::partition_point(context_.times.begin(), context_.times.end(),
                           [&](double t) { return context_.stepLog.stepTo(t).first < first; }) -
      context_.times.begin();
  const Index longest = way_ == Condensation::None
                            ? end
                            : std::min(longestSegment, divideUp(end - first, fieldLanes));
  std::vector<Segment> segments;
  while (first < end) {
    segments.clear();
    first = split(first, end, longest, segments);
    condense(
        context_, step_, way_,
        [this](Index point, bool isAfterResets) { return stateOf(point, isAfterResets); },
        segments);
    join(segments, map);
  }
  return map;
}

CondensedFlow::Values CondensedFlow::inOwnColumns(const double* map, Index rows) const {
  const auto columns = static_cast<Index>(tangents_.shifts.size());
  Values result(columns * rows);
  for (Index c = 0; c < columns; ++c) {
    for (Index i = 0; i < rows; ++i) {
      double sum = map[width_ * rows + i] * tangents_.shifts[c];
      if (c >= firstParameter_) sum += map[(width_ + 1 + c - firstParameter_) * rows + i];
      for (Index k = 0; k < width_; ++k)
        sum += map[k * rows + i] * tangents_.states[c * width_ + k];
      result[c * rows + i] = sum;
    }
  }
  return result;
}

void CondensedFlow::take(const TrajectoryData& window) {
  const Communicator& comm = context_.comm;
  shareLastPoints(window);
  pending_.clear();
  Values own;
  failTogether(comm, [&] {
    // The identity is the map of no steps.
    for (Index k = 0; piece_.points.begin == 0 && !piece_.points.empty() &&
                      k < static_cast<Index>(context_.times.size()) &&
                      context_.stepLog.stepTo(context_.times[k]).first < 0;
         ++k) {
      Values identity(mapOf(0, 0).shifts.size() * n_, 0.0);
      for (Index i = 0; !identity.empty() && i < n_; ++i) identity[i * n_ + i] = 1;
      pending_.push_back({k, {piece_.states, piece_.states + n_}, identity});
    }
    Tangents map = mapOf(std::max<Index>(piece_.points.begin - 1, 0), piece_.points.end - 1);
    own = std::move(map.states);
    own.insert(own.end(), map.shifts.begin(), map.shifts.end());
  });
  const Values all = comm.joinInTime(own.data(), static_cast<int>(own.size()));
  failTogether(comm, [&] {
    for (int rank = 0; rank < comm.size(); ++rank) {
      for (std::size_t k = 0; rank == comm.rank() && k < pending_.size(); ++k) {
        const Pending& seen = pending_[k];
        observer_({seen.number, context_.times[seen.number], seen.state.data(),
                   inOwnColumns(seen.tangents.data(), n_).data()});
      }
      const double* map = all.data() + rank * own.size();
      tangents_ = {inOwnColumns(map, width_),
                   inOwnColumns(map + own.size() / (width_ + 1) * width_, 1)};
    }
  });
}

void CondensedFlow::finish(const std::vector<double>& state, bool isStopped) {
  const Index last = context_.stepLog.lastPoint();
  if (isStopped) applyJump(last, firstParameter_, tangents_);
  if (context_.comm.rank() > 0) return;
  Values latest(tangents_.shifts.size() * n_);
  for (std::size_t c = 0; c < tangents_.shifts.size(); ++c)
    std::copy_n(&tangents_.states[c * width_], n_, &latest[c * n_]);
  observer_(
      {-1, context_.stepLog.time(last), state.data(), latest.data(), tangents_.shifts.data()});
}

}  // namespace TimeSchur::Details

#include "flow/TimeSchur_CondensedFlow.hpp"

#include <Teuchos_BLAS.hpp>
#include <algorithm>

#include "schur/TimeSchur_RankScan.hpp"

namespace TimeSchur::Details {
namespace {

// No measurement is on record for these. They bound the clocks and the maps that are held at once.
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
      rows_(width_ + 1),
      parameters_(step.parameters()) {
  if (way == Condensation::None) return;
  tangents_.assign((initial.size() + parameters_) * rows_, 0.0);
  for (std::size_t column = 0; column < initial.size(); ++column) {
    for (Index k = initial[column]; k < width_; k += n_) tangents_[column * rows_ + k] = 1;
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

CondensedFlow::Values CondensedFlow::applied(const Values& map, const Values& tangents) const {
  if (tangents.empty()) return {};
  const int inner = static_cast<int>(rows_), columns = static_cast<int>(tangents.size() / rows_);
  const int rows = static_cast<int>(map.size() / (rows_ + parameters_));
  Values result(Index{rows} * columns, 0.0);
  std::copy_backward(map.begin() + rows * rows_, map.end(), result.end());
  Teuchos::BLAS<int, double>().GEMM(Teuchos::NO_TRANS, Teuchos::NO_TRANS, rows, columns, inner, 1.0,
                                    map.data(), rows, tangents.data(), inner, 1.0, result.data(),
                                    rows);
  return result;
}

CondensedFlow::Values CondensedFlow::rowsOf(const Values& tangents, Index first,
                                            Index count) const {
  Values rows(tangents.size() / rows_ * count);
  for (std::size_t c = 0; c < tangents.size() / rows_; ++c)
    std::copy_n(&tangents[c * rows_ + first], count, &rows[c * count]);
  return rows;
}

CondensedFlow::Values CondensedFlow::identity() const {
  if (tangents_.empty()) return {};
  Values map((rows_ + parameters_) * rows_, 0.0);
  for (Index k = 0; k < rows_; ++k) map[k * rows_ + k] = 1;
  return map;
}

// A step that drifts turns the shift of its start into a change of its end. Others pass it on.
CondensedFlow::Values CondensedFlow::mapOf(const Segment& segment) {
  Values map = identity();
  if (map.empty()) return map;
  for (Index c = 0; c < width_ + parameters_; ++c)
    std::copy_n(&segment.map[c * width_], width_, &map[(c < width_ ? c : c + 1) * rows_]);
  if (const Index point = segment.first; context_.stepLog.drifts(point)) {
    const double to =
        segment.shorter ? context_.times[nextTime_] : context_.stepLog.time(point + 1);
    Values drift = context_.jumps.drift(point, to, stateOf(point, true));
    drift.resize(rows_, 0.0);
    std::copy_n(drift.data(), rows_, &map[width_ * rows_]);
  }
  return map;
}

void CondensedFlow::applyJump(Index point, Values& tangents) {
  if (tangents.empty() || context_.stepLog.firingsAt(point) == nullptr) return;
  Values states = rowsOf(tangents, 0, width_), shifts = rowsOf(tangents, width_, 1);
  const auto columns = static_cast<int>(shifts.size());
  context_.jumps.at(point, stateOf(point, false), stateOf(std::max<Index>(point - 1, 0), true))
      .forward(states.data(), columns, {columns - static_cast<int>(parameters_)}, shifts.data());
  for (Index c = 0; c < columns; ++c)
    *std::copy_n(&states[c * width_], width_, &tangents[c * rows_]) = shifts[c];
}

void CondensedFlow::note(const double* state, const Values& map) {
  pending_.push_back({static_cast<Index>(nextTime_++), {state, state + n_}, rowsOf(map, 0, n_)});
}

void CondensedFlow::join(const std::vector<Segment>& segments, Values& map) {
  const std::size_t stride = 2 + segments.size() / 8;
  for (std::size_t s = 0; s < segments.size(); ++s) {
    const Segment& segment = segments[s];
    const Index point = segment.first, last = point + segment.steps;
    if (s == 0 || segments[s - 1].first != point) applyJump(point, map);
    if (inspect && !map.empty() && s % stride == stride - 1 && !segment.shorter)
      inspect(point, stateOf(point, true), rowsOf(map, 0, width_).data() + rows_ * width_);
    if (segment.shorter) {
      note(segment.end.data(), applied(mapOf(segment), map));
      continue;
    }
    map = applied(mapOf(segment), map);
    while (nextTime_ < context_.times.size() &&
           context_.stepLog.stepTo(context_.times[nextTime_]) == std::pair(last - 1, true))
      note(stateOf(last, false), map);
  }
}

CondensedFlow::Values CondensedFlow::mapOfRank() {
  Values map = identity();
  if (piece_.points.empty()) return map;
  Index first = std::max<Index>(piece_.points.begin - 1, 0);
  const Index end = piece_.points.end - 1;
  const auto ahead = static_cast<std::size_t>(
      std::partition_point(context_.times.begin(), context_.times.end(),
                           [&](double t) { return context_.stepLog.stepTo(t).first < first; }) -
      context_.times.begin());
  // Times that no step leads to see the initial state.
  for (nextTime_ = piece_.points.begin == 0 ? 0 : ahead; nextTime_ < ahead;)
    note(piece_.states, map);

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

void CondensedFlow::take(const TrajectoryData& window) {
  const Communicator& comm = context_.comm;
  shareLastPoints(window);
  pending_.clear();
  Values map;
  failTogether(comm, [&] { map = mapOfRank(); });

  Values start = tangents_;
  if (!start.empty()) {
    // The scan starts from zero, so the first rank's offset carries the tangents so far.
    const Values offset = applied(map, comm.rank() == 0 ? start : Values(start.size(), 0.0));
    const Values scanned = scanRanks(comm, map.data(), offset.data(), static_cast<int>(rows_),
                                     static_cast<int>(start.size() / rows_), Direction::Forward);
    if (comm.rank() > 0) start = scanned;
    tangents_ = applied(map, start);
    comm.broadcast(tangents_.data(), static_cast<int>(tangents_.size()), comm.size() - 1);
  }
  failTogether(comm, [&] {
    for (const Pending& seen : pending_) {
      observer_({seen.number, context_.times[seen.number], seen.state.data(),
                 applied(seen.map, start).data()});
    }
  });
}

void CondensedFlow::finish(const std::vector<double>& state, bool endsWithJump) {
  const Index last = context_.stepLog.lastPoint();
  if (endsWithJump) applyJump(last, tangents_);
  if (context_.comm.rank() > 0) return;
  observer_({-1, context_.stepLog.time(last), state.data(), rowsOf(tangents_, 0, n_).data(),
             rowsOf(tangents_, width_, 1).data()});
}

}  // namespace TimeSchur::Details

#include "flow/TimeSchur_SegmentMaps.hpp"

#include <algorithm>

namespace TimeSchur::Details {
namespace {

constexpr Index lanes = fieldLanes;

/// Segments with one rule, one in each lane. Spare lanes repeat the last segment, and a lane that
/// has finished repeats its last step.
class Batch {
 public:
  Batch(const SensitivityContext& context, StepLinearization& step, Condensation way,
        const StateOf& stateOf)
      : context_(context),
        step_(step),
        way_(way),
        stateOf_(stateOf),
        n_(step.size()),
        history_(context.stepLog.history()),
        width_(history_ * n_),
        columns_(way == Condensation::None      ? 0
                 : way == Condensation::Adjoint ? width_
                                                : width_ + step.parameters()),
        state_(width_ * lanes),
        end_(n_ * lanes),
        clocks_(lanes) {}

  void run(const std::vector<Segment*>& segments) {
    segments_ = &segments;
    vectors_.assign(width_ * columns_ * lanes, 0.0);
    gradients_.assign(way_ == Condensation::Adjoint ? width_ * step_.parameters() * lanes : 0, 0.0);
    for (Index k = 0; columns_ > 0 && k < width_; ++k) std::fill_n(entry(k, k), lanes, 1.0);
    Index longest = 0;
    for (const Segment* segment : segments) longest = std::max(longest, segment->steps);
    allClocks_.resize(lanes * longest);
    for (Index lane = 0; lane < lanes; ++lane) {
      const Segment& own = segmentOf(lane);
      context_.stepLog.clocks(own.first, own.steps, &allClocks_[lane * longest]);
      if (own.shorter) allClocks_[lane * longest] = *own.shorter;
    }
    for (Index taken = 0; taken < longest; ++taken) {
      takeStep(taken, longest);
      if (way_ == Condensation::Forward)
        step_.forward(vectors_.data(), static_cast<int>(columns_), {static_cast<int>(width_)});
      if (way_ == Condensation::Adjoint)
        step_.backward(vectors_.data(), static_cast<int>(columns_), gradients_.data());
      for (std::size_t lane = 0; lane < segments.size(); ++lane) {
        if (segments[lane]->steps == taken + 1) extract(static_cast<int>(lane), *segments[lane]);
      }
    }
  }

 private:
  const Segment& segmentOf(Index lane) const {
    return *(*segments_)[std::min<std::size_t>(lane, segments_->size() - 1)];
  }
  /// The lanes of entry `k` of the widened state, in a column.
  double* entry(Index column, Index k) {
    return &vectors_[((k / n_ * columns_ + column) * n_ + k % n_) * lanes];
  }

  void takeStep(Index taken, Index longest) {
    const bool isShorter = segmentOf(0).shorter.has_value();
    for (int lane = 0; lane < lanes; ++lane) {
      const Segment& own = segmentOf(lane);
      const Index done = std::min(taken, own.steps - 1);
      const Index k = way_ == Condensation::Adjoint ? own.steps - 1 - done : done;
      clocks_[lane] = allClocks_[lane * longest + k];
      for (Index back = 0; back < history_; ++back) {
        copyToLane(stateOf_(std::max<Index>(own.first + k - back, 0), k == 0), n_, lane, lanes,
                   &state_[back * n_ * lanes]);
      }
      copyToLane(stateOf_(own.first + k + 1, false), n_, lane, lanes, end_.data());
    }
    if (!step_.take(segmentOf(0).rule, clocks_, state_.data(), isShorter ? nullptr : end_.data()))
      failToRepeat(clocks_[0].at(0));
    // An explicit step has only one root.
    for (int lane = 0; !isShorter && !segmentOf(0).rule.scheme().isExplicit() && lane < lanes;
         ++lane) {
      requireSameEnd(context_.settings, context_.comm, clocks_[lane].at(0), static_cast<int>(n_),
                     &state_[lane], &end_[lane], lanes);
    }
  }

  void extract(int lane, Segment& segment) {
    if (segment.shorter) {
      segment.end.resize(n_);
      copyFromLane(state_.data(), lanes, lane, n_, segment.end.data());
    }
    if (way_ == Condensation::None) return;
    const Index parameters = step_.parameters();
    segment.map.resize((width_ + parameters) * width_);
    for (Index column = 0; column < width_ + parameters; ++column) {
      for (Index row = 0; row < width_; ++row) {
        segment.map[column * width_ + row] =
            way_ == Condensation::Forward ? entry(column, row)[lane]
            : column < width_             ? entry(row, column)[lane]
                              : gradients_[(row * parameters + column - width_) * lanes + lane];
      }
    }
  }

  const SensitivityContext& context_;
  StepLinearization& step_;
  Condensation way_;
  const StateOf& stateOf_;
  Index n_, history_, width_, columns_;
  const std::vector<Segment*>* segments_ = nullptr;
  FieldArray state_, end_, vectors_, gradients_;
  StepLinearization::Clocks clocks_, allClocks_;
};

bool goTogether(const Segment& a, const Segment& b) {
  return &a.rule.scheme() == &b.rule.scheme() && a.shorter.has_value() == b.shorter.has_value() &&
         (a.rule.scheme().history == 1 || a.rule.isSameAs(b.rule));
}

}  // namespace

void condense(const SensitivityContext& context, StepLinearization& step, Condensation way,
              const StateOf& stateOf, std::vector<Segment>& segments) {
  std::vector<Segment*> left, together;
  for (Segment& segment : segments) {
    if (way != Condensation::None || segment.shorter) left.push_back(&segment);
  }
  // Those of one length waste no lanes.
  std::stable_sort(left.begin(), left.end(), [](const Segment* a, const Segment* b) {
    return std::tuple(&a->rule.scheme(), a->shorter.has_value(), a->steps) <
           std::tuple(&b->rule.scheme(), b->shorter.has_value(), b->steps);
  });
  Batch batch(context, step, way, stateOf);
  for (auto next = left.begin(); next != left.end();) {
    together.assign(1, *next++);
    for (; next != left.end() && together.size() < lanes && goTogether(*together[0], **next);
         ++next)
      together.push_back(*next);
    batch.run(together);
  }
}

}  // namespace TimeSchur::Details

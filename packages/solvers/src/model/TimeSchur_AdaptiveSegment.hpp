#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "adaptive/TimeSchur_Segments.hpp"
#include "device/TimeSchur_Array.hpp"
#include "grid/TimeSchur_Path.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

struct Firing {
  double time;
  int event;
  double resolvable = -1;  ///< What ZenoDetector was given for it; negative if that was not asked.
  int repeat = 0;          ///< Of a time that is listed more than once.
  bool isTriggered = false;  ///< By the resets before it, whose time it shares.
};

/// What a burst adds to a segment.
struct BurstResult {
  Checkpoint reached;
  const double* state;
  const double* points;  ///< As in Burst, if they are kept.
  const Firing* firings = nullptr;
};

/// The most legs of a segment, and the steps after which one ends.
struct Legs {
  int count = 1;
  Index steps = 0;
};

/// Those that suit `segments` of up to `mostSteps` steps. Collective in space.
Legs legsFor(Index segments, int size, Index mostSteps, const Communicator& comm,
             const Device& device = host());

class AdaptiveSegment;

/// Owns Segments, and on the host the points and firings of each, which have no bound. Copies share
/// them.
class SegmentSet {
 public:
  /// Each must be started.
  SegmentSet(Index count, int size, bool keepsPoints, Legs legs = {},
             const Device& device = host());

  const Segments& flat() const { return shared_->flat; }
  const Device& device() const { return shared_->memory.device(); }
  Index count() const { return flat().count(); }
  bool keepsPoints() const { return shared_->keepsPoints; }
  /// Of those that are on the host.
  AdaptiveSegment operator[](Index k) const;

  /// Gives the sweeps that they have had before this one.
  int beginSweep() const { return shared_->sweeps++; }
  void moveTo(const Device& target) const;

 private:
  friend class AdaptiveSegment;

  struct Log {
    std::vector<double> points;
    std::vector<Method> methods;  // of each point
    std::vector<Firing> firings;
  };
  struct Shared {
    Segments flat;
    ArrayOf<char> memory;
    bool keepsPoints;
    std::vector<Log> logs;  // for each segment, its own and that from before its restart
    int sweeps = 0;
  };

  std::shared_ptr<Shared> shared_;
};

/// One segment of a set, as the host sees it. Copies are the same segment.
class AdaptiveSegment {
 public:
  AdaptiveSegment(SegmentSet set, Index k) : set_(std::move(set)), k_(k) {}
  /// In a set of its own, as Segments::start() makes it.
  AdaptiveSegment(const Checkpoint& checkpoint, double from, double to, const double* state,
                  int size, bool keepsPoints);

  const SegmentSet& set() const { return set_; }
  const Segments& flat() const { return set_.flat(); }
  Index index() const { return k_; }
  Course& course() const { return flat().course(k_); }

  const Checkpoint& last() const { return course().last; }
  const double* startState() const { return flat().startState(k_); }
  const double* state() const { return flat().state(k_); }
  const double* earlierState() const { return flat().earlierState(k_); }
  double begin() const { return course().first.lane.t; }
  double time() const { return last().lane.t; }
  double end() const { return course().end; }
  bool hasReachedEnd() const { return flat().hasReachedEnd(k_); }
  bool isStuck() const { return last().lane.isStuck; }
  StepTally tally() const { return flat().tally(k_); }
  Index steps() const { return tally().steps; }
  /// Since the last start, rejected ones included.
  Index attempts() const { return course().attempts; }
  const std::vector<Firing>& firings() const { return log().firings; }

  /// If points are kept: the time, and then the state, after step `step`; and its method.
  const double* point(Index step) const { return log().points.data() + step * (flat().size() + 1); }
  Method methodOf(Index step) const { return log().methods[step]; }
  /// The start and the kept points.
  Path path() const;

  void restart(const double* state, bool isIdle) const;
  /// As Segments::append().
  void append(const BurstResult& outcome,
              const std::function<bool(const double* earlier)>& fits = nullptr) const;
  /// Lets a lane that is stuck try again.
  void release(double stepSize) const;

  /// Gives all ranks in time the segment that ended first, in case the model was not the same on
  /// all of them. It must be the only one of its set. Collective.
  void agree(const Communicator& comm) const;

 private:
  SegmentSet::Log& log() const { return set_.shared_->logs[2 * k_]; }
  SegmentSet::Log& earlierLog() const { return set_.shared_->logs[2 * k_ + 1]; }

  SegmentSet set_;
  Index k_;
};

}  // namespace TimeSchur::Details

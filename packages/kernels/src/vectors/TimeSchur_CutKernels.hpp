#pragma once

// Kernels on the values at a rank's points of one level, for each point unless they say otherwise.

#include "grid/TimeSchur_Path.hpp"
#include "grid/TimeSchur_TimeGrid.hpp"
#include "vectors/TimeSchur_VectorKernels.hpp"

namespace TimeSchur::Details {

/// Where a rank's points of one level lie among the `steps` steps of a window.
struct LevelPoints {
  Index first;  ///< The rank's, on this level.
  Index span;
  Index steps;

  TIMESCHUR_INLINE Index finePoint(Index k) const {
    return (first + k) * span < steps ? (first + k) * span : steps;
  }
  /// The local number of what is point `fine` on level 0.
  TIMESCHUR_INLINE Index localPoint(Index fine) const { return (fine + span - 1) / span - first; }
};

/// For each point of the `coarse` level: copies its values up from the `fine` level, or down to it.
struct CopyCuts {
  static constexpr std::string_view label = "TimeSchur::copyCuts";
  LevelPoints coarse;
  LevelPoints fine;
  bool isUp;
  const double* from;  ///< Null for zeros.
  int fromWidth;
  double* to;
  int toWidth;

  TIMESCHUR_INLINE void operator()(Index k) const {
    const Index below = fine.localPoint(coarse.finePoint(k));
    const Index source = (isUp ? below : k) * fromWidth, target = (isUp ? k : below) * toWidth;
    for (int i = 0; i < toWidth; ++i) to[target + i] = from != nullptr ? from[source + i] : 0;
  }
};

/// For each run of points: their states on `path`, each with the `history` of a multistep method.
struct Interpolate {
  static constexpr std::string_view label = "TimeSchur::interpolate";
  static constexpr Index run = 8;  ///< Neighbours share the search along the path.
  PathView path;
  TimeGrid grid;
  Index firstStep;  ///< Of the window.
  LevelPoints points;
  Index count;
  int history;
  double* states;

  TIMESCHUR_INLINE void operator()(Index index) const {
    Index pair = 0;
    for (Index k = index * run; k < count && k < (index + 1) * run; ++k) {
      const Index fine = points.finePoint(k);
      for (int back = 0; back < history; ++back) {
        path.stateAt(grid.time(firstStep + (fine > back ? fine - back : 0)), pair,
                     states + (k * history + back) * path.size);
      }
    }
  }
};

/// Weighs each entry of an update against the size of its component around that time:
///   size = |x| + reach min(|change in one element|, 1000 |x|).
/// Without the limit, a steep decay would lose digits.
struct Assess {
  static constexpr std::string_view label = "TimeSchur::assess";
  struct Result {
    double squaredResidual = 0;
    double update = 0;
    double firstInaccurate = HUGE_VAL;
    double firstNotFinite = HUGE_VAL;

    TIMESCHUR_INLINE void join(const Result& other) {
      squaredResidual += other.squaredResidual;
      update = larger(update, other.update);
      firstInaccurate = smaller(firstInaccurate, other.firstInaccurate);
      firstNotFinite = smaller(firstNotFinite, other.firstNotFinite);
    }
  };

  const double* x;
  const double* residual;
  const double* update;
  int width;
  Index skipped;  ///< Points before the first that is assessed.
  TimeGrid grid;
  Index firstStep;
  LevelPoints points;
  double relative;
  double absolute;
  double reach;               ///< In elements.
  const double* commonSizes;  ///< For each point; null if each unknown has its own.
  const double* termSizes;    ///< For each entry, or null.

  TIMESCHUR_INLINE void operator()(Index index, Result& found) const {
    const Index k = skipped + index;
    double squares = 0;
    bool accurate = true;
    bool finite = true;
    for (Index i = k * width; i < (k + 1) * width; ++i) {
      const double size = (commonSizes != nullptr ? commonSizes[k] : sizeAround(i)) +
                          (termSizes != nullptr ? termSizes[i] : 0) + smallestNormal;
      const double change = magnitude(update[i]);
      squares += residual[i] * residual[i];
      finite = finite && isFinite(change + size + x[i]);
      accurate = accurate && change <= relative * size + absolute;
      if (change > found.update * size) found.update = change / (size > change ? size : change);
    }
    found.squaredResidual += squares / grid.stepSize(firstStep + points.finePoint(k) - 1);
    if (accurate && finite) return;
    const auto point = static_cast<double>(points.first + k);
    found.firstInaccurate = smaller(found.firstInaccurate, point);
    if (!finite) found.firstNotFinite = smaller(found.firstNotFinite, point);
  }

  TIMESCHUR_INLINE double sizeAround(Index i) const {
    return magnitude(x[i]) + reach * smaller(1e3 * magnitude(x[i]), magnitude(x[i] - x[i - width]));
  }
};

/// Over the entries with |residual| > noise (|x| + terms), the largest
///   |residual| / (|x| + terms + the component's past magnitude).
struct UnexplainedResidual {
  static constexpr std::string_view label = "TimeSchur::unexplainedResidual";
  using Result = Maximum;
  const double* x;
  const double* residual;
  const double* terms;
  const double* magnitudes;
  int size;
  double noise;

  TIMESCHUR_INLINE void operator()(Index i, Maximum& largest) const {
    const double sizes = magnitude(x[i]) + terms[i] + smallestNormal;
    const double entry = magnitude(residual[i]);
    if (!isFinite(entry + sizes)) largest.join({HUGE_VAL});
    if (entry > noise * sizes) largest.join({entry / (magnitudes[i % size] + sizes)});
  }
};

}  // namespace TimeSchur::Details

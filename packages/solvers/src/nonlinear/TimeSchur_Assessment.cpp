#include "nonlinear/TimeSchur_Assessment.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {
namespace {

struct Findings {
  double squaredResidual;
  double update;
  double firstInaccurate;
  double firstNotFinite;
};

// size = |x| + reach min(|change in one element|, mostSizeRatio |x|). Without the limit, a steep
// decay would lose digits.
constexpr double mostSizeRatio = 1e3;

TIMESCHUR_INLINE double sizeAround(const double* x, int width, double reach) {
  const double change = magnitude(*x - *(x - width));
  const double limit = mostSizeRatio * magnitude(*x);
  return magnitude(*x) + reach * (change < limit ? change : limit);
}

struct AssessKernel {
  const double* x;
  const double* residual;
  const double* update;
  int width;
  Index firstPoint;
  Index begin;
  Index end;
  TimeGrid grid;
  Index firstStep;
  Index span;
  Index steps;
  Tolerances tolerances;
  double reach;  // in elements: how far around a point its component's size is judged
  Index chunks;
  Findings* findings;
  const double* commonSizes;  // for each point; null if each unknown has its own
  const double* termSizes;    // for each entry, or null

  KOKKOS_FUNCTION void operator()(Index chunk) const {
    Findings found{0, 0, HUGE_VAL, HUGE_VAL};
    const Index last = begin + (chunk + 1) * (end - begin) / chunks;
    for (Index k = begin + chunk * (end - begin) / chunks; k < last; ++k) examine(k, found);
    findings[chunk] = found;
  }

  TIMESCHUR_INLINE void examine(Index k, Findings& found) const {
    const Index point = firstPoint + k;
    double squares = 0;
    bool accurate = true;
    bool finite = true;
    for (Index i = k * width; i < (k + 1) * width; ++i) {
      const double size =
          (commonSizes != nullptr ? commonSizes[k] : sizeAround(x + i, width, reach)) +
          (termSizes != nullptr ? termSizes[i] : 0) + smallestNormal;
      const double change = magnitude(update[i]);
      squares += residual[i] * residual[i];
      finite = finite && isFinite(change + size + x[i]);
      accurate = accurate && change <= tolerances.relative * size + tolerances.absolute;
      if (change > found.update * size) found.update = change / (size > change ? size : change);
    }
    const Index fine = point * span < steps ? point * span : steps;
    found.squaredResidual += squares / grid.stepSize(firstStep + fine - 1);
    if (accurate && finite) return;
    found.firstInaccurate = ::fmin(found.firstInaccurate, static_cast<double>(point));
    if (!finite) found.firstNotFinite = ::fmin(found.firstNotFinite, static_cast<double>(point));
  }
};

Index pointBefore(double firstBad, const Level& level) {
  return std::isfinite(firstBad) ? static_cast<Index>(firstBad) - 1 : level.lastPoint();
}

}  // namespace

Assessment assess(const Window& window, const Level& level, const PointValues& x,
                  const PointValues& residual, const PointValues& update,
                  const Tolerances& tolerances, const Norm& norm) {
  // Sizes are taken over 1/1024 of the window, so that a zero crossing does not demand all digits.
  const double reach = std::clamp(static_cast<double>(level.lastPoint()) / 1024, 1.0, 1e4);
  const Index chunks = std::min<Index>(concurrency(), level.localElements());
  const auto findings = allocate<Findings>("findings", chunks);
  const Array sizes = norm.commonSizes(level, x);
  const PointValues terms = norm.termSizes(x);
  forEach("TimeSchur::assess", chunks,
          AssessKernel{x.data(), residual.data(), update.data(), x.width(), level.points().begin,
                       level.firstEnd(), level.points().size(), window.grid, window.firstStep,
                       level.hierarchy().span(level.index()), level.hierarchy().elements(0),
                       tolerances, reach, chunks, findings.data(), sizes.data(), terms.data()});

  double squaredResidual = 0;
  double maxima[] = {0, -HUGE_VAL, -HUGE_VAL};
  for (Index chunk = 0; chunk < chunks; ++chunk) {
    const Findings& found = findings(chunk);
    squaredResidual += found.squaredResidual;
    maxima[0] = std::max(maxima[0], found.update);
    maxima[1] = std::max(maxima[1], -found.firstInaccurate);
    maxima[2] = std::max(maxima[2], -found.firstNotFinite);
  }
  level.comm().max(maxima, 3);
  return {std::sqrt(level.comm().sum(squaredResidual)),
          std::isfinite(maxima[2]) ? HUGE_VAL : maxima[0], pointBefore(-maxima[1], level),
          pointBefore(-maxima[2], level)};
}

Index moderateUpTo(const Level& level, const PointValues& residual, const PointValues& update) {
  const Array residuals = fieldNorm().commonSizes(level, residual);
  const Array updates = fieldNorm().commonSizes(level, update);
  double reference = 0;
  for (Index k = level.firstEnd(); k < update.points(); ++k)
    reference = std::max({reference, residuals(k), level.points().begin + k <= 2 ? updates(k) : 0});
  reference = level.comm().max(reference);
  Index k = level.firstEnd();
  while (k < update.points() && updates(k) <= 1e6 * reference) ++k;
  return level.comm().min(k < update.points() ? level.points().begin + k - 1 : level.lastPoint());
}

double roundOffOf(const Level& level) {
  return 8 * machineEpsilon * std::sqrt(static_cast<double>(level.hierarchy().span(level.index())));
}

double unexplainedResidual(const Level& level, const PointValues& x, const PointValues& residual,
                           const LinearSystem& jacobian, const double* magnitudes, int size) {
  const PointValues terms = x.sameShape();
  jacobian.applyMagnitudes(x, terms);
  const double noise = roundOffOf(level);
  double largest = 0;
  for (Index i = level.firstEnd() * x.width(); i < x.size(); ++i) {
    const double sizes = magnitude(x.data()[i]) + terms.data()[i] + smallestNormal;
    const double entry = magnitude(residual.data()[i]);
    if (!isFinite(entry + sizes)) largest = HUGE_VAL;
    if (entry > noise * sizes) largest = std::max(largest, entry / (magnitudes[i % size] + sizes));
  }
  return level.comm().max(largest);
}

}  // namespace TimeSchur::Details

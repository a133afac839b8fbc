#include "nonlinear/TimeSchur_Assessment.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {
namespace {

Index pointBefore(double firstBad, const Level& level) {
  return std::isfinite(firstBad) ? static_cast<Index>(firstBad) - 1 : level.lastPoint();
}

}  // namespace

Assessment assess(const Window& window, const Level& level, const PointValues& x,
                  const PointValues& residual, const PointValues& update,
                  const Tolerances& tolerances, const Norm& norm) {
  // Sizes are taken over 1/1024 of the window, so that a zero crossing does not demand all digits.
  const double reach = std::clamp(static_cast<double>(level.lastPoint()) / 1024, 1.0, 1e4);
  const Array sizes = norm.commonSizes(level, x);
  const PointValues terms = norm.termSizes(x);
  const Assess::Result found = x.device().reduce(
      level.localElements(),
      Assess{x.data(), residual.data(), update.data(), x.width(), level.firstEnd(),
             window.gridOf(level, 1), window.firstStep, level.layout(), tolerances.relative,
             tolerances.absolute, reach, sizes.data(), terms.data()});
  double maxima[] = {found.update, -found.firstInaccurate, -found.firstNotFinite};
  level.comm().max(maxima, 3);
  return {std::sqrt(level.comm().sum(found.squaredResidual)),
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
  const Array past = uploaded(magnitudes, size, x.device());
  const Index first = level.firstEnd();
  const Maximum largest =
      x.device().reduce(level.localElements() * x.width(),
                        UnexplainedResidual{x.at(first), residual.at(first), terms.at(first),
                                            past.data(), size, roundOffOf(level)});
  return level.comm().max(largest.value);
}

}  // namespace TimeSchur::Details

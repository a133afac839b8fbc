#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace TimeSchur::Details {

/// A function's value g at the time t.
struct BracketEnd {
  double t;
  double g;
};

/// The value at a trial time. The caller says on which side of the root it lies, since g may be 0.
struct BracketTrial {
  double g;
  bool isPastRoot;
};

/// Narrows the bracket [a, b] of a root of g until b - a <= 2 `resolution`, or its ends are
/// neighbouring doubles. `trialAt(t)` returns a BracketTrial, which replaces the end on its side,
/// or nothing to end the search. The caller keeps what it needs of the last trial on each side.
///
/// This is the Illinois variant of regula falsi: an end that stays twice has its g halved. It
/// bisects whenever three trials have not halved the bracket.
template <class TrialAt>
void narrowBracket(BracketEnd a, BracketEnd b, double resolution, const TrialAt& trialAt) {
  // Secants crawl toward a multiple root. By now bisection would have gained 12 digits.
  constexpr int mostSecants = 40;
  double width = b.t - a.t;
  // A trial stays this far from the ends. It doubles while the secant stays at one, as it does
  // where rounding flattens g.
  double margin = resolution / 2;
  std::optional<bool> wasPastRoot;
  for (int k = 1; b.t - a.t > 2 * resolution && std::nextafter(a.t, b.t) < b.t; ++k) {
    const bool isSlow =
        k > mostSecants || (k % 4 == 0 && b.t - a.t > std::exchange(width, b.t - a.t) / 2);
    const double fraction = a.g / (a.g - b.g);
    const bool bisects = isSlow || !std::isfinite(a.g - b.g) || !std::isfinite(fraction);
    const double wanted = a.t + (bisects ? 0.5 : fraction) * (b.t - a.t);
    const double kept = std::min(margin, (b.t - a.t) / 2);
    const double t = std::clamp(std::min(std::max(wanted, a.t + kept), b.t - kept),
                                std::nextafter(a.t, b.t), std::nextafter(b.t, a.t));
    if (t != wanted) margin = 2 * std::min(t - a.t, b.t - t);

    const std::optional<BracketTrial> trial = trialAt(t);
    if (!trial) return;
    (trial->isPastRoot ? b : a) = BracketEnd{t, trial->g};
    if (wasPastRoot == trial->isPastRoot) (trial->isPastRoot ? a : b).g /= 2;
    wasPastRoot = trial->isPastRoot;
  }
}

}  // namespace TimeSchur::Details

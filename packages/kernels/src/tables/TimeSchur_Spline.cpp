#include "tables/TimeSchur_Spline.hpp"

#include <algorithm>
#include <vector>

namespace TimeSchur::Details {
namespace {

/// lower s[i - 1] + diagonal s[i] + upper s[i + 1] = right
struct Equation {
  double lower, diagonal, upper, right;
};

/// The equation of row i for the slopes s. With the widths h and the secants m of the intervals
/// before (0) and after (1) the row, and a = h1 / (h0 + h1), a continuous second derivative means
/// a s[i - 1] + 2 s[i] + (1 - a) s[i + 1] = 3 (a m0 + (1 - a) m1).
/// A jump ends a spline, and the next begins anew.
Equation equationOf(const Samples& rows, Index i) {
  const auto secant = [&](Index k) { return rows.secant(k); };
  const auto share = [&](Index k, Index other) {
    return rows.width(k) / (rows.width(k) + rows.width(other));
  };
  // The ends of its spline, as far as they matter.
  Index first = i, last = i;
  while (first > std::max<Index>(i - 3, 0) && rows.width(first - 1) > 0) --first;
  while (last < std::min(i + 3, rows.size() - 1) && rows.width(last) > 0) ++last;
  const Index intervals = last - first;
  if (intervals < 2) return {0, 1, 0, intervals == 1 ? secant(first) : 0};
  if (i > first && i < last) {
    const double a = share(i, i - 1), b = share(i - 1, i);
    return {a, 2, b, 3 * (a * secant(i - 1) + b * secant(i))};
  }
  // At an end the third derivative is the same in two intervals, or for three rows zero.
  const Index outer = i == first ? i : i - 1, inner = i == first ? i + 1 : i - 2;
  const double a = share(inner, outer), b = share(outer, inner);
  const double diagonal = intervals == 2 ? 1 : a;
  const double right =
      intervals == 2 ? 2 * secant(outer) : (2 + b) * a * secant(outer) + b * b * secant(inner);
  return i == first ? Equation{0, diagonal, 1, right} : Equation{1, diagonal, 0, right};
}

std::vector<double> slopesOf(const Samples& samples) {
  const Index size = samples.size();
  std::vector<double> slopes(size);
  // Tridiagonal elimination. The pivots are positive, so no rows are exchanged.
  std::vector<double> upper(size);
  for (Index i = 0; i < size; ++i) {
    Equation row = equationOf(samples, i);
    if (i > 0) {
      row.diagonal -= row.lower * upper[i - 1];
      row.right -= row.lower * slopes[i - 1];
    }
    upper[i] = row.upper / row.diagonal;
    slopes[i] = row.right / row.diagonal;
  }
  for (Index i = size - 2; i >= 0; --i) slopes[i] -= upper[i] * slopes[i + 1];
  return slopes;
}

}  // namespace

Array fitSpline(Samples& samples) {
  const std::vector<double> slopes = slopesOf(samples);
  Array lower = zeros("Table spline", 2 * samples.size());
  for (Index i = 0; i < samples.size(); ++i) lower(2 * i) = slopes[i];
  for (Index i = 0; i + 1 < samples.size(); ++i) {
    const double h = samples.width(i), m = samples.secant(i);
    if (h == 0) continue;
    const double left = slopes[i] - m, right = slopes[i + 1] - m;
    samples.coefficient(i) = (left + right) / h / h;
    // Both intervals at a row give its s''. The wider one gives it with less round-off.
    if (i == 0 || h > samples.width(i - 1)) lower(2 * i + 1) = -(2 * left + right) / h;
    lower(2 * i + 3) = (left + 2 * right) / h;
  }
  return lower;
}

}  // namespace TimeSchur::Details

#include "tables/TimeSchur_Spline.hpp"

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
Equation equationOf(const Samples& rows, Index i) {
  const auto secant = [&](Index k) { return rows.secant(k); };
  const auto share = [&](Index k, Index other) {
    return rows.width(k) / (rows.width(k) + rows.width(other));
  };
  const Index last = rows.size() - 1;
  if (last == 1) return {0, 1, 0, secant(0)};
  if (i > 0 && i < last) {
    const double a = share(i, i - 1), b = share(i - 1, i);
    return {a, 2, b, 3 * (a * secant(i - 1) + b * secant(i))};
  }
  // At an end the third derivative is the same in two intervals, or for three rows zero.
  const Index outer = i == 0 ? 0 : last - 1, inner = i == 0 ? 1 : last - 2;
  const double a = share(inner, outer), b = share(outer, inner);
  const double diagonal = last == 2 ? 1 : a;
  const double right =
      last == 2 ? 2 * secant(outer) : (2 + b) * a * secant(outer) + b * b * secant(inner);
  return i == 0 ? Equation{0, diagonal, 1, right} : Equation{1, diagonal, 0, right};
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
  Array lower = allocate("Table spline", 2 * samples.size());
  for (Index i = 0; i < samples.size(); ++i) lower(2 * i) = slopes[i];
  for (Index i = 0; i + 1 < samples.size(); ++i) {
    const double h = samples.width(i), m = samples.secant(i);
    const double left = slopes[i] - m, right = slopes[i + 1] - m;
    samples.coefficient(i) = (left + right) / h / h;
    // Both intervals at a row give its s''. The wider one gives it with less round-off.
    if (i == 0 || h > samples.width(i - 1)) lower(2 * i + 1) = -(2 * left + right) / h;
    lower(2 * i + 3) = (left + 2 * right) / h;
  }
  return lower;
}

}  // namespace TimeSchur::Details

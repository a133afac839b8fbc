#include "tables/TimeSchur_TableBounds.hpp"

#include <algorithm>

namespace TimeSchur::Details {
namespace {

/// Bounds of c[0] + c[1] w + c[2] w^2 + c[3] w^3 over [a, b]. A polynomial lies between its
/// Bernstein coefficients, which approach its range as (b - a)^2.
TableBounds cubicBounds(const double (&c)[4], double a, double b) {
  const auto value = [&](double w) { return c[0] + w * (c[1] + w * (c[2] + w * c[3])); };
  const auto slope = [&](double w) { return c[1] + w * (2 * c[2] + 3 * w * c[3]); };
  const double third = (b - a) / 3;
  const auto [least, most] =
      std::minmax({value(a), value(a) + third * slope(a), value(b) - third * slope(b), value(b)});
  const auto [leastSlope, mostSlope] =
      std::minmax({slope(a), slope(a) + (b - a) * (c[2] + 3 * a * c[3]), slope(b)});
  return {least, most, leastSlope, mostSlope};
}

}  // namespace

TableBounds boundsOver(const Table& table, double from, double to) {
  // Between neighbouring doubles the middle may round up to the next switch.
  const double half = from / 2 + to / 2, middle = half < to ? half : from;
  const double value = table(middle);
  if (std::isnan(value)) return {value, value, value, value};
  const bool isPeriodic = table.extrapolation_ == Table::Extrapolation::Periodic;
  const bool stagnates = !isPeriodic && (middle < table.first_ || middle >= table.last_);
  if (stagnates || table.interpolation_ == Table::Interpolation::Previous)
    return {value, value, 0, 0};

  const Samples& rows = table.samples_;
  Index row = 0;
  if (isPeriodic) {
    table.wrap(middle, &row);
  } else {
    row = rows.rowOf(middle);
  }
  const double period = isPeriodic ? table.periodOf(middle) : 0;
  const double width = rows.width(row);
  if (width == 0) return {value, value, 0, 0};
  const auto fraction = [&](double t) {
    return std::max(table.clamped(table.shifted(t, -period)) - rows.time(row), 0.0) / width;
  };
  double c[4] = {rows.value(row), rows.coefficient(row) * width, 0, 0};
  if (table.interpolation_ == Table::Interpolation::Cubic) {
    c[1] = table.spline_(2 * row) * width;
    c[2] = table.spline_(2 * row + 1) * width * width;
    c[3] = rows.coefficient(row) * width * width * width;
  }
  const TableBounds exact = cubicBounds(c, fraction(from), fraction(to));

  // A constant piece has no round-off.
  const double change = magnitude(c[1]) + magnitude(c[2]) + magnitude(c[3]);
  const double slack = change == 0 ? 0 : machineEpsilon * (2 * magnitude(c[0]) + 32 * change);
  const double slopeSlack = 32 * machineEpsilon * change;
  return {exact.least - slack, exact.most + slack, (exact.leastSlope - slopeSlack) / width,
          (exact.mostSlope + slopeSlack) / width};
}

}  // namespace TimeSchur::Details

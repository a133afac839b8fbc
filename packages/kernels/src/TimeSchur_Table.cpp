#include "TimeSchur_Table.hpp"

#include <algorithm>
#include <limits>

#include "tables/TimeSchur_Spline.hpp"

namespace TimeSchur {

Table::Table(const std::vector<double>& times, const std::vector<double>& values,
             Interpolation interpolation, Extrapolation extrapolation)
    : samples_(times, values),
      interpolation_(interpolation),
      extrapolation_(extrapolation),
      first_(times.front()),
      last_(times.back()),
      end_(std::min(last_, shifted(first_, 1))) {
  const Index last = samples_.size() - 1;
  if (interpolation == Interpolation::Cubic) {
    spline_ = Details::fitSpline(samples_);
  } else if (interpolation == Interpolation::Linear) {
    for (Index i = 0; i < last; ++i) samples_.coefficient(i) = samples_.secant(i);
  } else {
    for (Index i = 0; i <= last; ++i) samples_.coefficient(i) = values[i];
  }
  for (Index i = 0; i < last; ++i) {
    if (Details::isFinite(samples_.coefficient(i))) continue;
    throw InvalidInput("row " + std::to_string(i + 1) +
                       ": the derivatives overflow; rescale the times or the values");
  }

  if (extrapolation == Extrapolation::None) {
    const double roundOff = 8 * Details::machineEpsilon * std::max(-first_, last_);
    earliest_ = first_ - roundOff;
    latest_ = last_ + roundOff;
  } else {
    latest_ = extrapolation == Extrapolation::Hold ? std::numeric_limits<double>::infinity()
                                                   : Details::largestDouble;
    earliest_ = -latest_;
  }
}

std::vector<double> Table::switchTimes(double from, double to) const {
  std::vector<double> times;
  if (samples_.size() == 0 || !(from <= to)) return times;
  const auto add = [&](double t) {
    // Far from the rows, round-off merges neighbouring repeats.
    if (t >= from && t <= to && (times.empty() || t > times.back())) times.push_back(t);
  };
  Index begin = 0, end = 0;
  if (extrapolation_ != Extrapolation::Periodic) {
    begin = samples_.rowOf(clamped(from));
    end = samples_.rowOf(clamped(to));
    times.reserve(end - begin + 1);
    for (Index row = begin; row <= end; ++row) add(samples_.time(row));
    return times;
  }

  wrap(from, &begin);
  wrap(to, &end);
  const Index rowsPerPeriod = samples_.size() - 1;
  const double firstPeriod = periodOf(from);
  const double count = (periodOf(to) - firstPeriod) * rowsPerPeriod + (end - begin + 1);
  if (!(count <= 1e8)) {
    throw InvalidInput(
        "the periodic table has more than 1e8 rows in the time span; shorten the span or give "
        "fewer rows");
  }
  for (Index k = begin; k < begin + static_cast<Index>(count); ++k) {
    const Index period = k / rowsPerPeriod;
    add(shifted(samples_.time(k % rowsPerPeriod), firstPeriod + period));
  }
  return times;
}

}  // namespace TimeSchur

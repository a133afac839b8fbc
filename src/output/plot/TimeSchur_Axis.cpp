#include "output/plot/TimeSchur_Axis.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace TimeSchur::Driver {
namespace {

/// The least of 1, 2 or 5 times a power of ten that is at least `step`.
long double roundedUp(long double step) {
  const long double power = std::pow(10.0L, std::floor(std::log10(step)));
  for (const int factor : {1, 2, 5}) {
    if (factor * power >= step) return factor * power;
  }
  return 10 * power;
}

}  // namespace

Axis::Axis(Scale scale, double least, double most, double margin)
    : scale_(scale), start_(coordinate(least)), end_(coordinate(most)) {
  const long double size = std::max(std::abs(start_), std::abs(end_));
  long double extra = margin * (end_ - start_);
  if (scale_ != Scale::Linear && end_ - start_ < 1) {
    extra = 0.5;
  } else if (end_ - start_ <= 1e-12 * size) {
    extra = size > 0 ? size / 10 : 1;  // Round-off is no signal to magnify.
  }
  start_ -= extra;
  end_ += extra;
}

double Axis::fraction(double value) const {
  return static_cast<double>((coordinate(value) - start_) / (end_ - start_));
}

std::vector<Axis::Tick> Axis::ticks(int count) const {
  const long double wanted = (end_ - start_) / count;
  const long double step = roundedUp(scale_ == Scale::Linear ? wanted : std::max(wanted, 1.0L));
  const long double size = std::max({std::abs(start_), std::abs(end_), step});
  const int digits = std::max(5, 2 + static_cast<int>(std::log10(size / step)));

  std::vector<Tick> ticks;
  constexpr long double slack = 1e-6;
  for (auto k = std::llround(std::ceil(start_ / step - slack)); k <= end_ / step + slack; ++k) {
    std::ostringstream label;
    label << (scale_ == Scale::Logarithmic ? "1e" : "") << std::setprecision(digits) << k * step;
    ticks.push_back({static_cast<double>((k * step - start_) / (end_ - start_)), label.str()});
  }
  return ticks;
}

long double Axis::coordinate(double value) const {
  return scale_ == Scale::Logarithmic ? std::log10(value) : value;
}

}  // namespace TimeSchur::Driver

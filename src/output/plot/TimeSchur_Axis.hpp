#pragma once

#include <string>
#include <vector>

namespace TimeSchur::Driver {

/// The range of a chart in one direction, and the round numbers that mark it.
class Axis {
 public:
  enum class Scale { Linear, Count, Logarithmic };

  struct Tick {
    double fraction = 0;
    std::string label;
  };

  /// Covers `least` to `most`, which may be equal, and a `margin` of that range beyond each.
  Axis(Scale scale, double least, double most, double margin = 0);

  /// 0 at the axis's start and 1 at its end. Not finite for a value that has no logarithm.
  double fraction(double value) const;
  /// About `count` of them.
  std::vector<Tick> ticks(int count) const;

 private:
  // Long doubles hold the difference of any two doubles.
  long double coordinate(double value) const;

  Scale scale_;
  long double start_;
  long double end_;
};

}  // namespace TimeSchur::Driver

#pragma once

#include <string>
#include <vector>

#include "output/plot/TimeSchur_Axis.hpp"
#include "output/plot/TimeSchur_Envelope.hpp"

namespace TimeSchur::Driver {

struct Curve {
  std::string name;
  std::vector<Point> points;
  bool isMeasured = false;  ///< It is drawn as dots alone.
};

/// One or two curves on common axes. The x axis is labelled only if it has a name.
struct Chart {
  std::string xName;
  Axis x;
  Axis::Scale yScale = Axis::Scale::Linear;
  std::vector<Curve> curves;
};

/// An SVG picture with the charts below each other, under some lines of heading.
std::string svgText(const std::vector<std::string>& heading, const std::vector<Chart>& charts);

}  // namespace TimeSchur::Driver

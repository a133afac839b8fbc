#include "output/plot/TimeSchur_Svg.hpp"

#include <iomanip>
#include <sstream>

namespace TimeSchur::Driver {
namespace {

// In pixels.
constexpr double pageWidth = 940, left = 110, chartWidth = 800, chartHeight = 120, lineHeight = 20;
// Blue and vermilion stay apart for colour-blind readers.
constexpr const char* colours[] = {"#0072b2", "#d55e00"};
constexpr std::size_t mostMarkedPoints = 60;

std::string escaped(const std::string& text) {
  std::string result;
  for (const char c : text) {
    result += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
  }
  return result;
}

Axis verticalAxis(const Chart& chart) {
  double least = HUGE_VAL, most = -HUGE_VAL;
  for (const Curve& curve : chart.curves) {
    for (const Point& point : curve.points) {
      least = std::min(least, point.y);
      most = std::max(most, point.y);
    }
  }
  return least <= most ? Axis(chart.yScale, least, most, 0.06) : Axis(chart.yScale, 1, 1);
}

/// Draws from the top down.
class Page {
 public:
  Page() { body_ << std::fixed << std::setprecision(1); }

  void addHeading(const std::string& line) {
    top_ += lineHeight;
    text({left, top_}, line, R"(font-size="14")");
  }

  void addChart(const Chart& chart) {
    top_ += 1.4 * lineHeight;
    const Axis y = verticalAxis(chart);
    drawAxes(chart, y);
    for (std::size_t k = 0; k < chart.curves.size(); ++k) {
      const std::string colour = colours[k % std::size(colours)];
      text({left + 100.0 * k, top_ - 6}, chart.curves[k].name,
           R"(font-weight="bold" fill=")" + colour + '"');
      drawCurve(chart.curves[k], chart.x, y, colour);
    }
    top_ += chartHeight + (chart.xName.empty() ? 0 : 2 * lineHeight);
  }

  std::string document() const {
    const double height = std::ceil(top_ + lineHeight / 2);
    std::ostringstream out;
    out << R"(<?xml version="1.0" encoding="UTF-8"?>)" << '\n'
        << R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" << pageWidth << R"(" height=")"
        << height << R"(" viewBox="0 0 )" << pageWidth << ' ' << height
        << R"(" font-family="sans-serif" font-size="12">)" << '\n'
        << R"(<rect width="100%" height="100%" fill="white"/>)" << '\n'
        << body_.str() << "</svg>\n";
    return out.str();
  }

 private:
  Point pixel(double across, double up) const {
    return {left + across * chartWidth, top_ + (1 - up) * chartHeight};
  }

  void drawAxes(const Chart& chart, const Axis& y) {
    const std::string centred = R"(text-anchor="middle")";
    for (const Axis::Tick& tick : chart.x.ticks(10)) {
      const Point foot = pixel(tick.fraction, 0);
      gridLine(foot, pixel(tick.fraction, 1));
      if (!chart.xName.empty()) text({foot.x, foot.y + 16}, tick.label, centred);
    }
    for (const Axis::Tick& tick : y.ticks(6)) {
      const Point start = pixel(0, tick.fraction);
      gridLine(start, pixel(1, tick.fraction));
      text({start.x - 6, start.y + 4}, tick.label, R"(text-anchor="end")");
    }
    const Point middle = pixel(0.5, 0);
    if (!chart.xName.empty()) text({middle.x, middle.y + 34}, chart.xName, centred);
    body_ << R"(<rect x=")" << left << R"(" y=")" << top_ << R"(" width=")" << chartWidth
          << R"(" height=")" << chartHeight << R"(" fill="none" stroke="#777"/>)" << '\n';
  }

  void drawCurve(const Curve& curve, const Axis& x, const Axis& y, const std::string& colour) {
    std::vector<Point> pixels;
    for (const Point& point : curve.points) {
      const Point place = pixel(x.fraction(point.x), y.fraction(point.y));
      if (std::isfinite(place.x)) pixels.push_back(place);
    }
    if (!curve.isMeasured) {
      body_ << R"(<polyline fill="none" stroke-width="1.5" stroke-linejoin="round" stroke=")"
            << colour << R"(" points=")";
      for (const Point& place : pixels) body_ << place.x << ',' << place.y << ' ';
      body_ << "\"/>\n";
      if (pixels.size() > mostMarkedPoints) return;
    }
    for (const Point& place : pixels) {
      body_ << R"(<circle r="2.5" cx=")" << place.x << R"(" cy=")" << place.y << R"(" fill=")"
            << colour << "\"/>\n";
    }
  }

  void gridLine(Point from, Point to) {
    body_ << R"(<path stroke="#e4e4e4" d="M)" << from.x << ' ' << from.y << 'L' << to.x << ' '
          << to.y << "\"/>\n";
  }

  void text(Point place, const std::string& content, const std::string& attributes) {
    body_ << R"(<text x=")" << place.x << R"(" y=")" << place.y << "\" " << attributes << '>'
          << escaped(content) << "</text>\n";
  }

  std::ostringstream body_;
  double top_ = lineHeight / 4;
};

}  // namespace

std::string svgText(const std::vector<std::string>& heading, const std::vector<Chart>& charts) {
  Page page;
  for (const std::string& line : heading) page.addHeading(line);
  for (const Chart& chart : charts) page.addChart(chart);
  return page.document();
}

}  // namespace TimeSchur::Driver

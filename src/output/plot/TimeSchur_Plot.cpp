#include "output/plot/TimeSchur_Plot.hpp"

#include <sstream>
#include <utility>

namespace TimeSchur::Driver {
namespace {

using Scale = Axis::Scale;

// Only the finished grid shows whether time needs a logarithmic axis, so the slices are about a
// pixel wide or less on either kind.
constexpr std::size_t evenSlices = 800, decades = 20, slicesPerDecade = 80;
constexpr std::size_t timeSlices = evenSlices + decades * slicesPerDecade + 1;

Index pointsBefore(const Trajectory& window, double time) {
  Index first = window.firstPoint(), end = window.lastPoint() + 1;
  while (first < end) {
    const Index middle = first + (end - first) / 2;
    if (window.time(middle) < time) {
      first = middle + 1;
    } else {
      end = middle;
    }
  }
  return first - window.firstPoint();
}

Chart historyChart(const std::vector<Iterate>& history) {
  Envelope residuals(evenSlices), updates(evenSlices);
  for (std::size_t i = 0; i < history.size(); ++i) {
    const std::size_t slice = i * evenSlices / history.size();
    if (history[i].residual > 0) residuals.add(slice, {i + 1.0, history[i].residual});
    if (history[i].update > 0) updates.add(slice, {i + 1.0, history[i].update});
  }
  return {"iterate, counted over all windows",
          Axis(Scale::Count, 1, static_cast<double>(history.size()), 0.02),
          Scale::Logarithmic,
          {{"residual", residuals.points()}, {"update", updates.points()}}};
}

std::vector<std::string> curveNames(const Problem& problem) {
  if (problem.observed.empty())
    return problem.writesState ? problem.variables : problem.outputNames;
  std::vector<std::string> names;
  names.reserve(problem.observed.size());
  for (const Observed& observed : problem.observed) names.push_back(observed.name);
  return names;
}

}  // namespace

Plot::Plot(const Team& team, std::string path, const Problem& problem, double initialTime,
           double finalTime)
    : team_(team),
      path_(std::move(path)),
      problem_(problem),
      variables_(curveNames(problem)),
      initialTime_(initialTime),
      finalTime_(finalTime),
      curves_(std::min(variables_.size(), maxVariables), Envelope(timeSlices)),
      firstStepEnd_(finalTime) {
  team_.onRoot([this] { file_.emplace(path_, "plot"); });
}

void Plot::take(const Trajectory& window) {
  if (window.firstPoint() == 0 && window.lastPoint() > 0) firstStepEnd_ = window.time(1);
  points_ = window.lastPoint() + 1;
  earlyPoints_ += pointsBefore(window, initialTime_ + (finalTime_ - initialTime_) / 100);

  const Index size = window.stateSize();
  std::vector<double> row;
  for (const Trajectory::Piece& piece : window.localPieces()) {
    for (Index k = 0; k < piece.numPoints; ++k) {
      const double time = window.time(piece.firstPoint + k);
      const std::size_t slice = sliceOf(time);
      const double* value = piece.states + k * size;
      if (!problem_.writesState) value = problem_.rowAt(time, value, row);
      for (std::size_t i = 0; i < curves_.size(); ++i) {
        curves_[i].add(
            slice,
            {time, problem_.observed.empty() ? value[i] : problem_.observed[i].model(time, value)});
      }
    }
  }
}

std::string Plot::finish(const Result& result) {
  gatherOnRoot();
  std::string name = path_;
  team_.onRoot([&] {
    std::vector<Chart> charts = trajectoryCharts(result);
    if (!result.history.empty()) charts.push_back(historyChart(result.history));
    file_->write(svgText(heading(result), charts));
    if (result.converged) {
      file_->commit();
    } else {
      name = file_->commitPartial();
    }
  });
  return name;
}

std::size_t Plot::sliceOf(double time) const {
  const double span = std::abs(finalTime_ - initialTime_);
  const double fraction =
      span > 0 ? std::min((time - std::min(initialTime_, finalTime_)) / span, 1.0) : 0;
  const double decade = std::max(decades + std::log10(fraction), 0.0);
  return static_cast<std::size_t>(evenSlices * fraction + slicesPerDecade * decade);
}

void Plot::gatherOnRoot() {
  std::string bytes;
  for (Envelope& curve : curves_) {
    std::vector<Point> points = curve.points();
    if (!team_.isRoot()) {
      team_.sendToRoot({reinterpret_cast<char*>(points.data()), points.size() * sizeof(Point)});
      continue;
    }
    for (int rank = 1; rank < team_.size(); ++rank) {
      team_.receive(rank, bytes);
      points.resize(bytes.size() / sizeof(Point));
      std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(points.data()));
      for (const Point& point : points) curve.add(sliceOf(point.x), point);
    }
  }
}

std::vector<std::string> Plot::heading(const Result& result) const {
  std::ostringstream title;
  title << problem_.name << ": " << result.steps << " steps; " << result.stepper << "; "
        << result.strategy;
  if (!result.converged) title << ". Partial: stopped at t = " << result.finalTime;
  std::vector<std::string> lines{title.str()};
  if (curves_.size() < variables_.size()) {
    lines.push_back("The first " + std::to_string(curves_.size()) + " of " +
                    std::to_string(variables_.size()) + " variables");
  }
  return lines;
}

Curve Plot::measuredCurve(const Observed& observed) const {
  Envelope dots(timeSlices);
  for (std::size_t k = 0; k < observed.times.size(); ++k)
    dots.add(sliceOf(observed.times[k]), {observed.times[k], observed.values[k]});
  return {"measured", dots.points(), true};
}

std::vector<Chart> Plot::trajectoryCharts(const Result& result) const {
  const double span = result.finalTime - initialTime_;
  const bool isLogarithmic = span > 0 && 2 * earlyPoints_ > points_ &&
                             span > (finalTime_ - initialTime_) / 10 &&
                             firstStepEnd_ - initialTime_ < span / 1000;
  const double origin = isLogarithmic ? initialTime_ : 0;
  const Axis time = isLogarithmic ? Axis(Scale::Logarithmic, firstStepEnd_ - origin, span)
                                  : Axis(Scale::Linear, std::min(initialTime_, result.finalTime),
                                         std::max(initialTime_, result.finalTime));
  std::vector<Chart> charts;
  for (std::size_t i = 0; i < curves_.size(); ++i) {
    std::vector<Curve> curves{{variables_[i], curves_[i].points()}};
    if (!problem_.observed.empty()) curves.push_back(measuredCurve(problem_.observed[i]));
    for (Curve& curve : curves) {
      for (Point& point : curve.points) point.x -= origin;
    }
    charts.push_back({"", time, Scale::Linear, std::move(curves)});
  }
  charts.back().xName = origin == 0 ? "t" : "time since the start";
  return charts;
}

}  // namespace TimeSchur::Driver

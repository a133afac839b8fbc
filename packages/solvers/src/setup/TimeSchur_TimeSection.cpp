#include <algorithm>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Message.hpp"
#include "TimeSchur_Sections.hpp"

namespace TimeSchur::Details {
namespace {

// The kernels count steps in doubles.
constexpr double mostSteps = 1e15;
constexpr Index defaultSteps = 1000;

void checkResolvable(double start, double end, double stepSize, const std::string& key) {
  const double resolution = 4 * machineEpsilon * std::max(std::abs(start), std::abs(end));
  if (stepSize < std::max(resolution, smallestNormal)) {
    throw InvalidInput(text("\"Time Step Control/", key, "\" gives steps of ", stepSize,
                            ", too small to tell times apart between ", start, " and ", end,
                            ". Take fewer steps, or move the origin of time."));
  }
}

TimeGrid listedGrid(const Teuchos::ParameterList& section, const Teuchos::Array<double>& points) {
  const std::string key = "\"Time Step Control/Time Points\"";
  if (points.size() < 2) throw InvalidInput(key + " needs at least the initial and final time.");
  const auto unordered = std::adjacent_find(points.begin(), points.end(), std::greater_equal<>());
  if (unordered != points.end()) {
    throw InvalidInput(
        text(key, " must increase, but ", *unordered, " is followed by ", *(unordered + 1), "."));
  }
  for (const auto& [name, time] :
       {std::pair{"Initial Time", points.front()}, std::pair{"Final Time", points.back()}}) {
    const auto given = optionalNumber<double>(section, name);
    if (given && *given != time) {
      throw InvalidInput(text(key, " runs from ", points.front(), " to ", points.back(), ", but \"",
                              name, "\" is ", *given, ". Make them agree, or remove \"", name,
                              "\"."));
    }
  }
  for (const char* name : {"Number of Time Steps", "Initial Time Step"}) {
    if (!section.isType<std::string>(name)) {
      throw InvalidInput(text(key, " and \"", name, "\" both define the grid. Remove one."));
    }
  }
  const Array copy = allocate("timePoints", points.size());
  std::copy(points.begin(), points.end(), copy.data());
  return TimeGrid::byPoints(copy);
}

}  // namespace

void defineTimeSection(ListBuilder section) {
  section.real("Initial Time", Keyword{"Unset"}, {},
               "The time of the initial state. If unset, 0 or the first of the Time Points.");
  section.real("Final Time", Keyword{"Unset"}, {}, "Required, unless Time Points are given.");
  section.integer("Number of Time Steps", Keyword{"Unset"}, {1, mostSteps},
                  "A uniform grid by count. It wins over Initial Time Step.");
  section.real("Initial Time Step", Keyword{"Unset"}, Range::positive(),
               "A uniform grid by step size. A last, shorter step lands on Final Time.");
  section.reals("Time Points", {}, "Your own grid, increasing, both ends included.");
}

TimeGrid readTimeSection(const Teuchos::ParameterList& section) {
  const auto& points = section.get<Teuchos::Array<double>>("Time Points");
  if (!points.empty()) return listedGrid(section, points);

  const double start = optionalNumber<double>(section, "Initial Time").value_or(0);
  const auto end = optionalNumber<double>(section, "Final Time");
  if (!end)
    throw InvalidInput("\"Time Step Control/Final Time\" is missing. Give the time to reach.");
  if (!(*end > start) || !std::isfinite(*end - start)) {
    throw InvalidInput(text("\"Time Step Control/Final Time\" is ", *end,
                            "; it must come a finite time after the \"Initial Time\", ", start,
                            "."));
  }
  const auto count = optionalNumber<long long>(section, "Number of Time Steps");
  const auto stepSize = optionalNumber<double>(section, "Initial Time Step");
  if (!count && stepSize) {
    checkResolvable(start, *end, *stepSize, "Initial Time Step");
    return TimeGrid::byStepSize(start, *end, *stepSize);
  }
  const Index steps = count.value_or(defaultSteps);
  checkResolvable(start, *end, (*end - start) / static_cast<double>(steps), "Number of Time Steps");
  return TimeGrid::byCount(start, *end, steps);
}

}  // namespace TimeSchur::Details

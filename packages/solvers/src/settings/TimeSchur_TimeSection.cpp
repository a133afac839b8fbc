#include <algorithm>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "settings/TimeSchur_Sections.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

// The kernels count steps in doubles.
constexpr double mostSteps = 1e15;
constexpr double defaultRelativeError = 1e-6;
// Below this, estimates of the error are only round-off.
constexpr double leastRelativeError = 1e-14;

void checkResolvable(double start, double end, double stepSize, const std::string& key) {
  const double resolution = 4 * machineEpsilon * std::max(std::abs(start), std::abs(end));
  if (stepSize < std::max(resolution, smallestNormal)) {
    throw InvalidInput(text("\"Time Step Control/", key, "\" gives steps of ", stepSize,
                            ", too small to tell times apart between ", start, " and ", end,
                            ". Take fewer steps, or move the origin of time."));
  }
}

TimeGrid listedGrid(const Teuchos::ParameterList& section, const Teuchos::Array<double>& points,
                    const Settings& settings) {
  const std::string key = "\"Time Step Control/Time Points\"";
  if (points.size() < 2) throw InvalidInput(key + " needs at least the initial and final time.");
  const auto unordered = std::adjacent_find(points.begin(), points.end(), [&](double a, double b) {
    return settings.signedTime(a) >= settings.signedTime(b);
  });
  if (unordered != points.end()) {
    throw InvalidInput(
        text(key, settings.direction > 0 ? " must increase, but " : " must decrease, but ",
             *unordered, " is followed by ", *(unordered + 1), "."));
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
  std::vector<double> times = points.toVector();
  for (double& t : times) t = settings.signedTime(t);
  return TimeGrid::byPoints(times);
}

ErrorTolerances errorTolerances(const Teuchos::ParameterList& section) {
  const auto relative = optionalNumber<double>(section, "Maximum Relative Error");
  const auto absolute = optionalNumber<double>(section, "Maximum Absolute Error");
  if (relative.value_or(1) == 0 && absolute.value_or(0) == 0) {
    throw InvalidInput(
        "\"Time Step Control/Maximum Relative Error\" is 0, so \"Maximum Absolute Error\" must be "
        "positive.");
  }
  const bool isAutomatic = absolute.value_or(0) == 0;
  return {std::max(relative.value_or(isAutomatic ? defaultRelativeError : 0), leastRelativeError),
          isAutomatic ? HUGE_VAL : *absolute, isAutomatic};
}

/// Empty unless a grid is given beside tolerances.
std::string idleTolerances(const Teuchos::ParameterList& section) {
  const auto isGiven = [&](const char* key) { return !section.isType<std::string>(key); };
  const char* grid = !section.get<Teuchos::Array<double>>("Time Points").empty() ? "Time Points"
                     : isGiven("Number of Time Steps") ? "Number of Time Steps"
                     : isGiven("Initial Time Step")    ? "Initial Time Step"
                                                       : nullptr;
  if (grid == nullptr || !(isGiven("Maximum Relative Error") || isGiven("Maximum Absolute Error")))
    return {};
  return text("\"Time Step Control/", grid, "\" fixes the grid, so the error is not controlled: ",
              "\"Maximum Relative Error\" and \"Maximum Absolute Error\" have no effect. Remove ",
              "it to have the steps chosen.");
}

}  // namespace

// span / (20 pi): not a simple fraction of the span, which a periodic forcing might share.
double automaticLongestStep(double span) { return span / 62.83185307; }

void defineTimeSection(ListBuilder section) {
  section.real("Initial Time", Keyword{"Unset"}, {},
               "The time of the initial state. If unset, 0 or the first of the Time Points.");
  section.real("Final Time", Keyword{"Unset"}, {},
               "Required, unless Time Points are given. It may lie before the Initial Time.");
  section.integer("Number of Time Steps", Keyword{"Unset"}, {1, mostSteps},
                  "A uniform grid by count. It wins over Initial Time Step.");
  section.real("Initial Time Step", Keyword{"Unset"}, Range::positive(),
               "A uniform grid by step size. A last, shorter step lands on Final Time.");
  section.reals("Time Points", {}, "Your own grid, in order, both ends included.");
  section.real("Maximum Relative Error", Keyword{"Unset"}, {0, 1},
               "With no count, size or points given, the solver chooses steps whose local error in "
               "each component is below this fraction of it, plus the Maximum Absolute Error. 1e-6 "
               "if neither is set; 1e-14 if only the absolute one is.");
  section.real("Maximum Absolute Error", Keyword{"Unset"}, Range::atLeast(0),
               "If unset or 0, a component keeps its relative error however far it decays, down to "
               "the round-off of its equation.");
  section.real("Maximum Time Step", Keyword{"Automatic"}, Range::positive(),
               "Under error control. Keep it below the shortest pulse in f that has no switch "
               "time. Automatic is about a 63rd of the span.");
  section.integer("Maximum Number of Time Steps", 10000000LL, {1, mostSteps},
                  "Error control gives up once it has taken more steps than this.");
}

void readTimeSection(const Teuchos::ParameterList& section, Settings& settings) {
  settings.warning = idleTolerances(section);
  const auto& points = section.get<Teuchos::Array<double>>("Time Points");
  if (!points.empty()) {
    settings.direction = points.back() < points.front() ? -1 : 1;
    settings.grid = listedGrid(section, points, settings);
    return;
  }

  const double initial = optionalNumber<double>(section, "Initial Time").value_or(0);
  const auto final = optionalNumber<double>(section, "Final Time");
  if (!final)
    throw InvalidInput("\"Time Step Control/Final Time\" is missing. Give the time to reach.");
  if (!std::isfinite(*final - initial)) {
    throw InvalidInput(text("\"Time Step Control/Final Time\" is ", *final,
                            "; it must lie a finite time from the \"Initial Time\", ", initial,
                            "."));
  }
  settings.direction = *final < initial ? -1 : 1;
  const double start = settings.signedTime(initial), end = settings.signedTime(*final);
  const auto count = optionalNumber<long long>(section, "Number of Time Steps");
  const auto stepSize = optionalNumber<double>(section, "Initial Time Step");
  const auto checkStep = [&](double size, const char* key) {
    checkResolvable(initial, *final, size, key);
  };
  if (start == end) {
    settings.grid = TimeGrid::byPoints({start});
  } else if (count) {
    checkStep((end - start) / static_cast<double>(*count), "Number of Time Steps");
    settings.grid = TimeGrid::byCount(start, end, *count);
  } else if (stepSize) {
    checkStep(*stepSize, "Initial Time Step");
    settings.grid = TimeGrid::byStepSize(start, end, *stepSize);
  } else {
    checkStep((end - start) / 64, "Final Time");
    settings.grid = TimeGrid::byCount(start, end, 1);
    settings.errorControl = errorTolerances(section);
    settings.longestStep = optionalNumber<double>(section, "Maximum Time Step")
                               .value_or(automaticLongestStep(end - start));
    checkStep(settings.longestStep, "Maximum Time Step");
    settings.mostSteps = section.get<long long>("Maximum Number of Time Steps");
  }
}

}  // namespace TimeSchur::Details

#include "function/TimeSchur_StepPrediction.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {
namespace {

/// A pair is kept if one step across it agrees to this fraction of the field. That only tells a
/// rough step from an unstable one.
constexpr double tolerance = 0.25;
/// In fine steps. Shorter ones would cost more than the solve that they are to speed up.
constexpr Index shortestStep = 4;
/// Across a window whose last level has fewer elements than this.
constexpr Index fewestSteps = 16;

/// Appends the pair from `begin` to `end`, if it is within the tolerance.
bool tryPair(const UserSteps& user, const TimeGrid& grid, Index begin, Index end, Path& path,
             Work& work) {
  const double* start = path.state(path.steps());
  const double halfway = grid.time((begin + end) / 2);
  std::vector<double> whole(start, start + user.size());
  std::vector<double> middle = whole;
  user.take(Method::Predictor, grid.time(begin), halfway, middle.data(), work);
  std::vector<double> last = middle;
  if (!user.take(Method::Predictor, halfway, grid.time(end), last.data(), work).succeeded)
    return false;
  user.take(Method::Predictor, grid.time(begin), grid.time(end), whole.data(), work);
  const double size = std::max(user.largest(start), user.largest(last.data()));
  if (user.largest(whole.data(), last.data()) > tolerance * size) return false;
  path.append(halfway, middle.data());
  path.append(grid.time(end), last.data());
  return true;
}

}  // namespace

Work predictByCoarseSteps(const UserSteps& user, const TimeGrid& grid, Index first,
                          const Hierarchy& hierarchy, Index budget, Path& path) {
  const Index last = first + hierarchy.elements(0);
  const Index steps = std::max(hierarchy.elements(hierarchy.levels() - 1), fewestSteps);
  const Index longest = std::max(divideUp(last - first, steps), shortestStep);
  Work work;
  Index point = first;
  Index stride = longest;
  while (point + 2 <= last && stride >= shortestStep) {
    if (budget-- == 0) return work;
    const Index end = std::min(point + 2 * stride, last);
    const bool isKept = tryPair(user, grid, point, end, path, work);
    stride = isKept ? std::min(2 * stride, longest) : (end - point) / 4;
    if (isKept) point = end;
  }
  // Where long steps fail, the rest of the guess is constant.
  if (point < last) {
    const std::vector<double> held(path.state(path.steps()), path.state(path.steps() + 1));
    path.append((grid.time(point) + grid.time(last)) / 2, held.data());
    path.append(grid.time(last), held.data());
  }
  return work;
}

}  // namespace TimeSchur::Details

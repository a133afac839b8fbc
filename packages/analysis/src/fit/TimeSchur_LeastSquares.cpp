#include "fit/TimeSchur_LeastSquares.hpp"

#include <algorithm>
#include <numeric>

#include "support/TimeSchur_Message.hpp"

#include "marching/TimeSchur_Warning.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// Which entries of the initial state move with x, and by how much: (place in `entries`, unknown).
struct StartColumns {
  StartColumns(const FitProblem& problem, const std::vector<Triplet>& slopes, int parameters) {
    const auto placeOf = [&](int entry) {
      if (std::count(entries.begin(), entries.end(), entry) == 0) entries.push_back(entry);
      return static_cast<int>(std::find(entries.begin(), entries.end(), entry) - entries.begin());
    };
    const std::vector<int>& variables = problem.variables;
    for (int k = 0; k < static_cast<int>(variables.size()); ++k)
      byUnknown.push_back({placeOf(variables[k]), parameters + k, 1});
    for (const Triplet& slope : slopes) {
      if (std::count(variables.begin(), variables.end(), slope.row) == 0)
        byUnknown.push_back({placeOf(slope.row), slope.column, slope.value});
    }
  }

  std::vector<int> entries;
  std::vector<Triplet> byUnknown;
};

NormalEquations ofOneSolve(const Values& x, const FitProblem& problem, Flow& flow) {
  const Measurements& data = problem.data;
  const auto size = static_cast<Index>(x.size());
  const Values p(x.begin(), x.end() - static_cast<Index>(problem.variables.size()));
  auto [start, slopes] = problem.start(p);
  for (std::size_t k = 0; k < problem.variables.size(); ++k)
    start[problem.variables[k]] = x[p.size() + k];
  const StartColumns columns(problem, slopes, static_cast<int>(p.size()));

  // The count, r' r, the squared data, J' r and J' J.
  Values sums(3 + size + size * size, 0.0), row(size);
  const Index n = flow.model().traits().size();
  const auto addRow = [&](Index number, const Observation& seen) {
    for (std::size_t quantity = 0; quantity < data.values.size(); ++quantity) {
      if (!data.has(quantity, number)) continue;
      const Slopes own = data.model(static_cast<int>(quantity), data.times[number], seen.state, p);
      const auto along = [&](std::size_t column) {
        return std::inner_product(own.byState.begin(), own.byState.end(),
                                  seen.tangents + column * n, 0.0);
      };
      for (std::size_t j = 0; j < row.size(); ++j)
        row[j] = j < p.size() ? own.byParameter[j] + along(columns.entries.size() + j) : 0;
      for (const Triplet& slope : columns.byUnknown)
        row[slope.column] += slope.value * along(slope.row);
      const double measured = data.values[quantity][number], residual = own.value - measured;
      const double weight = data.weights[quantity][number];
      ++sums[0];
      sums[1] += weight * residual * residual;
      sums[2] += weight * measured * measured;
      for (Index j = 0; j < size; ++j) {
        sums[3 + j] += weight * residual * row[j];
        for (Index k = 0; k < size; ++k) sums[3 + size + j * size + k] += weight * row[j] * row[k];
      }
    }
  };
  // After an event has stopped the run, its last state stands for the later measurements.
  const auto observer = [&](const Observation& seen) {
    if (seen.number >= 0) return addRow(seen.number, seen);
    const StepLog& steps = flow.stepLog();
    for (auto k = static_cast<Index>(data.times.size()) - 1;
         k >= 0 && data.times[k] > seen.t && steps.stepTo(data.times[k]).first == steps.lastPoint();
         --k)
      addRow(k, seen);
  };
  const Flow::Request request{p, start, data.times};
  NormalEquations normal;
  do {
    normal.wasRefined = sums[0] > 0;
    sums.assign(sums.size(), 0.0);
    normal.solve = flow.observe(request, Condensation::Adjoint, columns.entries, observer);
    flow.comm().sumInTime(sums.data(), static_cast<int>(sums.size()));
  } while (flow.samplesTangents && flow.refinesSteps(request, normal.solve));
  if (!normal.solve.converged) return normal;
  if (!allFinite(sums.data(), static_cast<int>(sums.size()))) {
    normal.solve.converged = false;
    normal.solve.message = "An observed expression or its derivative is not finite.";
    return normal;
  }
  if (normal.solve.finalTime < std::min(data.times.back(), flow.settings().finalTime()))
    addWarning(
        normal.solve,
        "An event stops the run before the last measurement; its final state stands for the rest.");
  normal.measurements = static_cast<Index>(sums[0]);
  normal.sumOfSquares = sums[1];
  normal.dataSquares = sums[2];
  normal.gradient.assign(sums.begin() + 3, sums.begin() + 3 + size);
  normal.matrix.assign(sums.begin() + 3 + size, sums.end());
  return normal;
}

}  // namespace

NormalEquations normalEquationsAt(const Values& x, const FitProblem& problem, Flow& flow) {
  NormalEquations normal = ofOneSolve(x, problem, flow);
  const Values shift = flow.separatingShift();
  if (!normal.solve.converged || shift.empty()) return normal;
  Values moved = x;
  for (std::size_t j = 0; j < shift.size(); ++j) moved[j] += shift[j];
  NormalEquations beside = ofOneSolve(moved, problem, flow);
  if (beside.solve.converged) beside.sumOfSquares = normal.sumOfSquares;
  return beside;
}

Event restartsFromData(const Measurements& data, int unknowns, Index count, const Values& p) {
  const auto rows = static_cast<Index>(data.times.size()), stride = divideUp(rows, count + 1);
  Event event{"restart from the data"};
  for (Index row = stride; row < rows; row += stride) {
    if (data.times[row] > (event.times.empty() ? data.times[0] : event.times.back()))
      event.times.push_back(data.times[row]);
  }
  if (event.times.empty()) event.times.push_back(data.times.back());
  event.set = [&data, unknowns, p](double t, double* u) {
    auto row = std::lower_bound(data.times.begin(), data.times.end(), t) - data.times.begin();
    if (row == static_cast<Index>(data.times.size()) ||
        (row > 0 && t - data.times[row - 1] < data.times[row] - t))
      --row;
    // Newton's steps of least norm, which for a plain variable end after the first.
    for (std::size_t k = 0; k < 3 * data.values.size(); ++k) {
      const std::size_t quantity = k % data.values.size();
      if (!data.has(quantity, row)) continue;
      const Slopes own = data.model(static_cast<int>(quantity), data.times[row], u, p);
      const double step =
          (data.values[quantity][row] - own.value) /
          std::inner_product(own.byState.begin(), own.byState.end(), own.byState.begin(), 0.0);
      for (int i = 0; isFinite(step) && i < unknowns; ++i) u[i] += step * own.byState[i];
    }
  };
  return event;
}

}  // namespace TimeSchur::Details

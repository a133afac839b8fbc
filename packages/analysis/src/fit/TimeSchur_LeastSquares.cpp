#include "fit/TimeSchur_LeastSquares.hpp"

#include <algorithm>
#include <numeric>

#include "support/TimeSchur_Message.hpp"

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

  // The rows that were reached, the count, r' r, J' r and J' J.
  Values sums(3 + size + size * size, 0.0), row(size);
  const Index n = flow.model().traits().size();
  const auto observer = [&](const Observation& seen) {
    if (seen.number < 0) return;
    ++sums[0];
    for (std::size_t quantity = 0; quantity < data.values.size(); ++quantity) {
      if (!data.has(quantity, seen.number)) continue;
      const Slopes own = data.model(static_cast<int>(quantity), seen.t, seen.state, p);
      const auto along = [&](std::size_t column) {
        return std::inner_product(own.byState.begin(), own.byState.end(),
                                  seen.tangents + column * n, 0.0);
      };
      for (std::size_t j = 0; j < row.size(); ++j)
        row[j] = j < p.size() ? own.byParameter[j] + along(columns.entries.size() + j) : 0;
      for (const Triplet& slope : columns.byUnknown)
        row[slope.column] += slope.value * along(slope.row);
      const double residual = own.value - data.values[quantity][seen.number];
      const double weight = data.weights[quantity][seen.number];
      ++sums[1];
      sums[2] += weight * residual * residual;
      for (Index j = 0; j < size; ++j) {
        sums[3 + j] += weight * residual * row[j];
        for (Index k = 0; k < size; ++k) sums[3 + size + j * size + k] += weight * row[j] * row[k];
      }
    }
  };
  NormalEquations normal{
      flow.observe({p, start, data.times}, Condensation::Adjoint, columns.entries, observer)};
  flow.comm().sumInTime(sums.data(), static_cast<int>(sums.size()));
  if (!normal.solve.converged) return normal;
  const bool isComplete = sums[0] == static_cast<double>(data.times.size());
  if (!isComplete || !allFinite(sums.data(), static_cast<int>(sums.size()))) {
    normal.solve.converged = false;
    normal.solve.message = isComplete ? "An observed expression or its derivative is not finite."
                                      : "An event stops the run before the last measurement.";
    return normal;
  }
  normal.measurements = static_cast<Index>(sums[1]);
  normal.sumOfSquares = sums[2];
  normal.gradient.assign(sums.begin() + 3, sums.begin() + 3 + size);
  normal.matrix.assign(sums.begin() + 3 + size, sums.end());
  return normal;
}

}  // namespace

NormalEquations normalEquationsAt(const Values& x, const FitProblem& problem, Flow& flow) {
  NormalEquations normal = ofOneSolve(x, problem, flow);
  if (flow.turnsImplicit()) normal = ofOneSolve(x, problem, flow);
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
  for (Index row = stride; row < rows; row += stride) event.times.push_back(data.times[row]);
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

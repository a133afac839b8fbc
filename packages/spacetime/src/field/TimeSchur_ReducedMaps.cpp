#include "field/TimeSchur_ReducedMaps.hpp"

#include <algorithm>

namespace TimeSchur::Details {
namespace {

/// Solves M D(i) + K sum_j a(i, j) D(j) = -K z sum_j a(i, j), where a holds the step size. For an
/// explicit stage, M D = -h K z.
void solveStages(const StepRule& rule, int stage, const DenseMatrix& mass,
                 const DenseMatrix& stiffness, const DenseMatrix& starts, double* increments) {
  const int n = mass.numRows();
  const int stages = rule.isCoupled() ? rule.scheme().stages : 1;
  const DenseMatrix slopes = product(stiffness, starts);
  DenseMatrix matrix(stages * n, stages * n);
  DenseMatrix loads(stages * n, starts.numCols());
  const auto add = [&](double factor, const DenseMatrix& block, DenseMatrix& whole, int i, int j) {
    for (int column = 0; column < block.numCols(); ++column) {
      for (int row = 0; row < n; ++row)
        whole(i * n + row, j * n + column) += factor * block(row, column);
    }
  };
  for (int i = 0; i < stages; ++i) {
    add(1, mass, matrix, i, i);
    for (int j = 0; j < stages; ++j) {
      const double a =
          rule.isCoupled() ? rule.stepSize() * rule.scheme().a[i][j] : rule.diagonal(stage);
      add(a, stiffness, matrix, i, j);
      add(a == 0 && !rule.isCoupled() ? -rule.stepSize() : -a, slopes, loads, i, 0);
    }
  }
  loads = solved(matrix, loads);
  for (int i = 0; i < stages; ++i) {
    for (int column = 0; column < loads.numCols(); ++column)
      increments = std::copy_n(&loads(i * n, column), n, increments);
  }
}

DenseMatrix mapOfStep(const StepRule& rule, int history, const DenseMatrix& mass,
                      const DenseMatrix& stiffness) {
  const int n = mass.numRows();
  DenseMatrix map = identityMatrix(history * n);
  const auto solve = [&](int stage, double* start, double* increments) {
    solveStages(rule, stage, mass, stiffness, {Teuchos::View, start, n, n, map.numCols()},
                increments);
  };
  FieldArray work;
  rule.advance(map.values(), n, map.numCols(), solve, work);
  return map;
}

}  // namespace

DenseMatrix mapOfRuns(const std::vector<EqualSteps>& runs, int history, const DenseMatrix& mass,
                      const DenseMatrix& stiffness) {
  DenseMatrix map = identityMatrix(history * mass.numRows());
  for (const EqualSteps& run : runs)
    multiplyByPower(mapOfStep(run.rule, history, mass, stiffness), run.count, map);
  return map;
}

ReducedMaps::ReducedMaps(const FieldTangents& tangents) : tangents_(tangents) {
  // The first coarse step's matrix, which is factored anyway.
  const Window& window = tangents.window();
  shift_ =
      tangents.model().settings().linear.coarseScheme.a[0][0] *
      (window.grid.time(window.gridPoint(tangents.cuts(), 1)) - window.grid.time(window.firstStep));
  for (Index s = 0; s < tangents.subdomains().segments; ++s) {
    subdomains_.push_back(s > 0 && tangents.areAlike(s, s - 1) ? std::vector<EqualSteps>()
                                                               : tangents.runsOf(s));
  }
}

ReducedModel::Figures ReducedMaps::figures() const {
  const FieldModel& model = tangents_.model();
  // If the user asks for Belos, few iterations matter more than time, so solves never count as
  // cheap.
  const double least = model.solverInTime().mustIterate() ? SpatialCosts::guessed(0).solve : 0;
  return {model.scheme().history, model.scheme().stages, std::max(model.costs().solve(), least)};
}

AssembledSystem ReducedMaps::systemOf(const DenseMatrix& projected) const {
  DenseMatrix stiffness(projected);
  for (int i = 0; i < stiffness.numRows(); ++i) stiffness(i, i) -= 1;
  stiffness *= -1 / shift_;
  const Level& cuts = tangents_.cuts();
  const int history = tangents_.model().scheme().history;
  const int width = history * projected.numRows();
  const PointValues blocks = cuts.makeValues(width * width);
  DenseMatrix map;
  Index point = cuts.firstEnd();
  for (const std::vector<EqualSteps>& runs : subdomains_) {
    if (!runs.empty()) map = mapOfRuns(runs, history, projected, stiffness);
    std::copy_n(map.values(), blocks.width(), blocks.at(point++));
  }
  return {cuts, blocks, width};
}

}  // namespace TimeSchur::Details

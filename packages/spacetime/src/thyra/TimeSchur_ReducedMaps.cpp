#include "thyra/TimeSchur_ReducedMaps.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>

namespace TimeSchur::Details {
namespace {

DenseMatrix identity(int size) {
  DenseMatrix matrix(size, size);
  for (int i = 0; i < size; ++i) matrix(i, i) = 1;
  return matrix;
}

DenseMatrix product(const DenseMatrix& a, const DenseMatrix& b) {
  DenseMatrix result(a.numRows(), b.numCols());
  result.multiply(Teuchos::NO_TRANS, Teuchos::NO_TRANS, 1, a, b, 0);
  return result;
}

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
  std::vector<int> pivots(matrix.numRows());
  int info = 0;
  Teuchos::LAPACK<int, double>().GESV(matrix.numRows(), loads.numCols(), matrix.values(),
                                      matrix.stride(), pivots.data(), loads.values(),
                                      loads.stride(), &info);
  if (info != 0) loads.putScalar(notANumber);
  for (int i = 0; i < stages; ++i) {
    for (int column = 0; column < loads.numCols(); ++column)
      increments = std::copy_n(&loads(i * n, column), n, increments);
  }
}

DenseMatrix mapOfStep(const StepRule& rule, int history, const DenseMatrix& mass,
                      const DenseMatrix& stiffness) {
  const int n = mass.numRows();
  DenseMatrix map = identity(history * n);
  rule.advance(map.values(), n, map.numCols(), [&](int stage, double* start, double* increments) {
    solveStages(rule, stage, mass, stiffness, {Teuchos::View, start, n, n, map.numCols()},
                increments);
  });
  return map;
}

}  // namespace

ReducedMaps::ReducedMaps(const ThyraTangents& tangents) : tangents_(tangents) {
  const Sweep& sweep = tangents.subdomains();
  for (Index s = 0; s < sweep.segments; ++s) {
    std::vector<EqualSteps>& runs = subdomains_.emplace_back();
    if (s > 0 && tangents.areAlike(s, s - 1)) continue;
    for (Index step = sweep.begin(s); step < sweep.end(s); ++step) {
      const StepRule rule(tangents.model().scheme(), sweep, s, step);
      if (runs.empty() || !runs.back().rule.isSameAs(rule)) runs.push_back({rule, 0});
      ++runs.back().count;
    }
  }
}

AssembledSystem ReducedMaps::systemOf(const DenseMatrix& mass, const DenseMatrix& stiffness) const {
  const Level& cuts = tangents_.cuts();
  const int history = tangents_.model().scheme().history;
  const int width = history * mass.numRows();
  const PointValues blocks = cuts.makeValues(width * width);
  DenseMatrix map;
  Index point = cuts.firstEnd();
  for (const std::vector<EqualSteps>& runs : subdomains_) {
    if (!runs.empty()) map = identity(width);
    for (const EqualSteps& run : runs) {
      DenseMatrix power = mapOfStep(run.rule, history, mass, stiffness);
      for (Index left = run.count; left > 0; left /= 2) {
        if (left % 2 == 1) map = product(power, map);
        if (left > 1) power = product(power, power);
      }
    }
    std::copy_n(map.values(), blocks.width(), blocks.at(point++));
  }
  return {cuts, blocks, width};
}

}  // namespace TimeSchur::Details

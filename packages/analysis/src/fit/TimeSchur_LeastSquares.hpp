#pragma once

#include "flow/TimeSchur_Flow.hpp"

namespace TimeSchur::Details {

/// Several quantities at common times.
struct Measurements {
  bool has(std::size_t quantity, Index row) const {
    return !std::isnan(values[quantity][row]) && weights[quantity][row] > 0;
  }

  std::vector<double> times;  ///< In order.
  /// For each quantity, at each time. NaN is no measurement.
  std::vector<std::vector<double>> values, weights;
  /// The model's value of a quantity.
  std::function<Slopes(int quantity, double t, const double* u, const std::vector<double>& p)>
      model;
};

/// The unknowns x of a fit are the model's parameters, and then some entries of its initial state.
struct FitProblem {
  using Values = std::vector<double>;

  Measurements data;
  std::vector<int> variables;  ///< Those entries.
  std::vector<std::string> names;
  Values guess, lower, upper;
  /// The initial state for given parameters, and its derivative by them.
  std::function<std::pair<Values, std::vector<Triplet>>(const Values& p)> start;
};

/// For the weighted residuals r, model less measurement, and J = dr/dx.
struct NormalEquations {
  Result solve;
  double sumOfSquares = HUGE_VAL;  ///< Infinite where the solve fails.
  Index measurements = 0;
  std::vector<double> gradient = {};  ///< J' r
  std::vector<double> matrix = {};    ///< J' J
  double dataSquares = 0;             ///< The weighted sum of the squared measurements.
  bool wasRefined = false;  ///< Its derivatives needed other steps than the last solve had.

  /// The change of unknown j that would account for all the data and the residual.
  double tellingChange(std::size_t j) const {
    return std::sqrt((dataSquares + sumOfSquares) / matrix[j * gradient.size() + j]);
  }
};

/// Collective, and the same on every rank. The derivatives are under error control if the flow
/// samples its tangents.
NormalEquations normalEquationsAt(const std::vector<double>& x, const FitProblem& problem,
                                  Flow& flow);

/// A timed event that puts the state onto about `count` of the measurements, evenly chosen, by the
/// least change. The solution between two of them is then a subdomain of multiple shooting.
Event restartsFromData(const Measurements& data, int unknowns, Index count,
                       const std::vector<double>& p);

}  // namespace TimeSchur::Details

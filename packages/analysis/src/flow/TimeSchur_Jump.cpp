#include "flow/TimeSchur_Jump.hpp"

#include <numeric>

namespace TimeSchur::Details {

namespace {

using Values = std::vector<double>;

}  // namespace

void Jump::forward(double* tangents, int columns, const ParameterMoves& parameters,
                   double* shifts) const {
  const auto n = static_cast<Index>(moves[0].byTime.size());
  const Values before(tangents, tangents + columns * n);
  for (const Move& move : moves) {
    const Values& c = move.timeByState;
    for (Index k = 0; k < columns; ++k)
      shifts[k] = std::inner_product(c.begin(), c.end(), &before[k * n], 0.0);
    for (int j = 0; j < static_cast<int>(move.timeByParameter.size()); ++j) {
      parameters.ofParameter(
          j, [&](int k, double factor) { shifts[k] += factor * move.timeByParameter[j]; });
    }
    for (Index k = 0; k < columns * n; ++k) tangents[k] += move.byTime[k % n] * shifts[k / n];
  }
  for (Index first = 0; first < columns * n; first += n) {
    for (const Triplet& entry : byState)
      tangents[first + entry.row] += entry.value * before[first + entry.column];
  }
  for (const Triplet& entry : byParameter) {
    parameters.ofParameter(entry.column, [&](int k, double factor) {
      tangents[k * n + entry.row] += factor * entry.value;
    });
  }
}

void Jump::backward(double* adjoint, double shift, const Dot& dot, double* gradient) const {
  const Values after(adjoint, adjoint + moves[0].byTime.size());
  for (const Triplet& entry : byState) adjoint[entry.column] += entry.value * after[entry.row];
  for (const Triplet& entry : byParameter) gradient[entry.column] += entry.value * after[entry.row];
  for (const Move& move : moves) {
    const double own = dot(move.byTime, after) + (&move == &moves.back() ? shift : 0.0);
    for (std::size_t i = 0; i < after.size(); ++i) adjoint[i] += own * move.timeByState[i];
    for (std::size_t j = 0; j < move.timeByParameter.size(); ++j)
      gradient[j] += own * move.timeByParameter[j];
  }
}

}  // namespace TimeSchur::Details

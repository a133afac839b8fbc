#pragma once

#include <functional>
#include <vector>

#include "sparse/TimeSchur_SparseMatrix.hpp"
#include "steps/TimeSchur_StepLinearization.hpp"

namespace TimeSchur::Details {

/// The derivative of what fires at one point. The time of each firing moves by its own dt:
///   dt = c du + e dp,   du = R du + sum of v dt + P dp.
/// The point itself moves with the last.
struct Jump {
  struct Move {
    std::vector<double> timeByState;      ///< c
    std::vector<double> timeByParameter;  ///< e
    std::vector<double> byTime;           ///< v
  };

  /// For each column of `tangents`; sets the shift of the point.
  void forward(double* tangents, int columns, const ParameterMoves& parameters,
               double* shifts) const;
  /// Its transpose, for one column. `dot` is the inner product of whole states.
  using Dot = std::function<double(const std::vector<double>&, const std::vector<double>&)>;
  void backward(double* adjoint, double shift, const Dot& dot, double* gradient) const;

  std::vector<Move> moves;           ///< At least one.
  std::vector<Triplet> byState;      ///< R - I
  std::vector<Triplet> byParameter;  ///< P
};

}  // namespace TimeSchur::Details

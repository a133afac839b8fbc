#pragma once

#include <memory>

#include "Solving.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

namespace TimeSchur::Testing {

/// u' = diffusion (u(i - 1) - 2 u(i) + u(i + 1)) - reaction u^3 + load (1 + sin(5 t + i)) as a step
/// function, for x = unit u. The reaction is by its exact flow, and the rest by Euler's method.
struct Rod {
  int size = 24;
  double diffusion = 40;
  double reaction = 1;
  double load = 1;
  double start = 1;  ///< The size of the initial state, which is rough.
  double unit = 1;
  bool isExplicit = false;
  bool hasTangent = false;
  bool hasCoarseStep = false;  ///< An implicit one.
  bool isThyra = false;
  /// Called after each step on the last rank in space, with one entry of its result.
  std::function<void(double t0, double t1, double& entry)> afterStep;
  /// Of all three functions, on this rank.
  std::shared_ptr<Index> calls = std::make_shared<Index>(0);

  SpaceTimeSolver solver(const SpaceTimeComm& comm, const Deck& deck) const;
  /// The trajectory is kept, and is whole.
  Result solve(const SpaceTimeComm& comm, const Deck& deck) const;

  // On whole states, without a solver.
  State initialState() const;
  void step(double t0, double t1, State& x) const;
  /// Every point of `trajectory`'s grid, by a plain loop.
  State stepThrough(const Trajectory& trajectory) const;
};

}  // namespace TimeSchur::Testing

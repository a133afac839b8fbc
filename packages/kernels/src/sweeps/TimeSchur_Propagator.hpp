#pragma once

#include "TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

struct ModelInfo {
  int size = 0;
  bool isLinear = false;  ///< f is affine in u.
  int vectorWidth = 1;    ///< Segments advanced by one instruction.
  int lanes = 1;          ///< Segments that one thread advances at once.
};

/// A model behind its compiled kernels. The solvers know a model only through this, so they are
/// compiled once and a user's file compiles only the kernels.
class Propagator {
 public:
  virtual ~Propagator() = default;

  virtual const ModelInfo& info() const = 0;
  /// Local to the rank. Passes on what the model throws.
  virtual void advance(const Scheme& scheme, const Sweep& sweep) const = 0;
};

}  // namespace TimeSchur::Details

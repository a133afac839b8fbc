#pragma once

#include "expressions/TimeSchur_Tape.hpp"

namespace TimeSchur::Expressions {

/// A computed value, which is off by at most eps times `bound`, to first order.
struct Rounded {
  double value = 0;
  double bound = 0;
};

/// A node's value, with bound = |value| + sum over the operands of |derivative| times their bound.
/// Comparisons and floor have none, and a choice that of the branch taken. The bound is finite.
Rounded rounded(Operation operation, const Rounded& a, const Rounded& b, const Rounded& c);

/// Sets bounds[k] so that eps bounds[k] bounds the round-off of the k-th result of `tape`.
/// Each of the tape.inputRegisters inputs counts as rounded by its own size; constants are exact.
/// May be called from several threads.
void roundOff(const Tape& tape, const double* inputRegisters, double* bounds);

}  // namespace TimeSchur::Expressions

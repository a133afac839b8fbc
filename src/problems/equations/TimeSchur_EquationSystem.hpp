#pragma once

#include <memory>
#include <vector>

#include "TimeSchur_Table.hpp"
#include "expressions/TimeSchur_Tape.hpp"
#include "steppers/TimeSchur_ConditionCounts.hpp"

namespace TimeSchur::Details {
class Propagator;
}

namespace TimeSchur::Driver {

struct SlopeTapes {
  Expressions::Tape rightHandSide;  ///< Gives f.
  Expressions::Tape linearization;  ///< Gives f and then, by rows, df/du; empty past largestDense.
};

/// M u' = f(t, u), compiled from a deck's expressions.
struct EquationSystem {
  int size = 0;
  bool isLinear = false;
  SlopeTapes live;
  std::vector<double> massMatrix;  ///< By rows; empty for the identity.
  std::vector<Table> inputs;

  // If it has conditions. These tapes have the modes as more variables.
  Details::ConditionCounts conditions;
  SlopeTapes frozen;
  Expressions::Tape modes;
  Expressions::Tape margins;
};

/// The system behind the kernels that suit its size.
std::shared_ptr<const Details::Propagator> interpret(const EquationSystem& system);

/// The system behind the kernels unrolled for `Size` unknowns, or with 0 those for any number,
/// which alone take a mass matrix. Each size compiles its own kernels in a file to itself.
template <int Size>
std::shared_ptr<const Details::Propagator> interpretWithSize(const EquationSystem& system);

}  // namespace TimeSchur::Driver

#pragma once

#include <cstdint>

namespace TimeSchur::Expressions {

/// What a node of a Graph or an instruction of a Tape computes, from the operands a, b and c and
/// the number k.
enum class Operation : std::uint8_t {
  Constant,  ///< k
  Divide,
  Less,  ///< Comparisons give 1 or 0.
  LessEqual,
  Equal,
  Select,  ///< a != 0 ? b : c
  Abs,
  Sqrt,
  Power,
  Atan2,
  Exp,
  Log,
  Log10,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Floor,
  Remainder,  ///< a - b c with c = floor(a / b), and 0 where rounding gives that the wrong sign.
  Erf,
  Log1p,
  Expm1,           ///< exp(a) - 1, given b = exp(a), which is also its derivative.
  Bernoulli,       ///< a / (exp(a) - 1), and 1 at a = 0.
  BernoulliSlope,  ///< The derivative of Bernoulli at a, given its value b.

  // Only in graphs.
  Input,     ///< The time for k = 0, and otherwise the variable k - 1.
  Measured,  ///< The k-th measured input.
  Add,
  Multiply,
  ExpandedPower,  ///< a^b, computed as c. The derivative of c could divide by zero.

  // Only on tapes, which do more in one instruction.
  Affine,      ///< k a + offset
  AddScaled,   ///< k a + b
  Product,     ///< k a b
  AddProduct,  ///< k a b + c
};

}  // namespace TimeSchur::Expressions

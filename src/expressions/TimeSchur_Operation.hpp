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

  // Only in graphs.
  Input,  ///< The k-th input.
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

#include "expressions/TimeSchur_RoundOff.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "expressions/TimeSchur_Exponentials.hpp"

namespace TimeSchur::Expressions {
namespace {

constexpr double eps = std::numeric_limits<double>::epsilon();

/// |slope| x.bound, but 0 for zero times infinity, as in 1 / (1 + exp(1000)).
double carried(double slope, const Rounded& x) {
  const double product = std::abs(slope) * x.bound;
  return std::isnan(product) ? 0 : product;
}

/// For 0 < p < 1, an error d moves x^p by at most d^p, even where the slope is infinite.
double carriedByRoot(double slope, const Rounded& x, double p) {
  const bool isNearZero = p > 0 && p < 1 && std::abs(x.value) < eps * x.bound;
  return isNearZero ? std::pow(eps * x.bound, p) / eps : carried(slope, x);
}

/// What the errors of the operands add to that of the result y.
double inherited(Operation operation, double y, const Rounded& a, const Rounded& b,
                 const Rounded& c) {
  const double x = a.value;
  // clang-format off
  switch (operation) {
    case Operation::Add: return a.bound + b.bound;
    case Operation::Multiply: return carried(b.value, a) + carried(x, b);
    case Operation::Divide: return (a.bound + carried(y, b)) / std::abs(b.value);
    case Operation::Remainder: return a.bound + carried(c.value, b) + std::abs(b.value * c.value);
    case Operation::Sqrt: return carriedByRoot(0.5 / y, a, 0.5);
    case Operation::Power:
      return carriedByRoot(b.value * std::pow(x, b.value - 1), a, b.value) +
             carried(y * std::log(std::abs(x)), b);
    case Operation::Atan2: {
      const double radius = std::hypot(x, b.value);
      return carried(b.value / radius / radius, a) + carried(x / radius / radius, b);
    }
    case Operation::Exp: return carried(y, a);
    case Operation::Expm1: return carried(b.value, a);
    case Operation::Log: return a.bound / std::abs(x);
    case Operation::Log10: return M_LOG10E * a.bound / std::abs(x);
    case Operation::Log1p: return a.bound / std::abs(1 + x);
    case Operation::Sin:
    case Operation::Cos: return carried(std::sqrt(1 - y * y), a);
    case Operation::Tan: return carried(1 + y * y, a);
    case Operation::Asin:
    case Operation::Acos:
      return std::min(carried(1 / std::sqrt(1 - x * x), a), std::sqrt(2 * a.bound / eps));
    case Operation::Atan: return carried(1 / (1 + x * x), a);
    case Operation::Sinh: return carried(std::cosh(x), a);
    case Operation::Cosh: return carried(std::sinh(x), a);
    case Operation::Tanh: return carried(1 - y * y, a);
    case Operation::Erf: return carried(M_2_SQRTPI * std::exp(-x * x), a);
    case Operation::Bernoulli: return carried(bernoulliSlope(x, y), a);
    case Operation::BernoulliSlope: return carried(std::min(1.0 / 6, std::abs(y)), a);
    default: return 0;
  }
  // clang-format on
}

Rounded product(const Rounded& a, const Rounded& b) {
  return rounded(Operation::Multiply, a, b, {});
}
Rounded sum(const Rounded& a, const Rounded& b) { return rounded(Operation::Add, a, b, {}); }

Rounded resultOf(const Instruction& instruction, const Rounded* registers) {
  const auto [i, j, l] = instruction.operands;
  const Rounded &a = registers[i], &b = registers[j], &c = registers[l];
  const Rounded k{instruction.number, 0};
  // clang-format off
  switch (instruction.operation) {
    case Operation::Constant: return k;
    case Operation::Affine: return sum(product(k, a), {instruction.offset, 0});
    case Operation::AddScaled: return sum(product(k, a), b);
    case Operation::Product: return product(product(k, a), b);
    case Operation::AddProduct: return sum(product(product(k, a), b), c);
    default: return rounded(instruction.operation, a, b, c);
  }
  // clang-format on
}

}  // namespace

Rounded rounded(Operation operation, const Rounded& a, const Rounded& b, const Rounded& c) {
  if (operation == Operation::Select) return a.value == 0 ? c : b;
  if (operation == Operation::ExpandedPower) return c;
  const double y = evaluate(operation, a.value, b.value, c.value);
  const bool isDiscrete = operation == Operation::Less || operation == Operation::LessEqual ||
                          operation == Operation::Equal || operation == Operation::Floor;
  if (isDiscrete || !std::isfinite(y)) return {y, 0};
  if (operation == Operation::Abs) return {y, a.bound};
  const bool isExact = (operation == Operation::Multiply && std::abs(a.value) == 1) ||
                       (operation == Operation::Add && (a.value == 0 || b.value == 0));
  const double bound = (isExact ? 0 : std::abs(y)) + inherited(operation, y, a, b, c);
  return {y, bound < Details::largestDouble ? bound : Details::largestDouble};
}

void roundOff(const Tape& tape, const double* inputRegisters, double* bounds) {
  thread_local std::vector<Rounded> registers;
  registers.resize(tape.registers);
  for (int i = 0; i < tape.inputRegisters; ++i) {
    const double value = inputRegisters[i];
    registers[i] = {value, std::isfinite(value) ? std::abs(value) : 0};
  }
  for (const Instruction& instruction : tape.instructions) {
    registers[instruction.result] = resultOf(instruction, registers.data());
  }
  for (const int output : tape.outputs) *bounds++ = registers[output].bound;
}

}  // namespace TimeSchur::Expressions

#pragma once

#include "expressions/TimeSchur_Interval.hpp"
#include "expressions/TimeSchur_Operation.hpp"

namespace TimeSchur::Expressions {

/// Bounds on a function of time and on its derivative, over an interval of time.
struct Enclosure {
  Interval value;
  Interval slope;                    ///< All numbers, if the function may jump.
  bool mayBeNaN = false;             ///< If so, the bounds hold where it is a number.
  bool isNaN = false;                ///< Throughout.
  bool mayOscillateForever = false;  ///< It holds sin, cos or tan of something unbounded.
};

inline Enclosure constantEnclosure(double value) {
  const bool isNaN = std::isnan(value);
  return {between(value, value), {}, isNaN, isNaN};
}

/// The enclosure of a node, from those of its operands. A choice whose condition varies must be
/// continuous, as min and max are. Equal operands must be the same object, for a tight square.
Enclosure enclose(Operation operation, const Enclosure& a, const Enclosure& b, const Enclosure& c);

}  // namespace TimeSchur::Expressions

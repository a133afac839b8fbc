#pragma once

#include <map>
#include <string>
#include <string_view>

#include "expressions/TimeSchur_Tape.hpp"

namespace TimeSchur::Expressions {

/// An expression in t alone, such as "sin(2*pi*f*t)".
class TimeFunction {
 public:
  /// Throws InvalidInput with the position and the cause; Details::locatedAt adds the key.
  explicit TimeFunction(std::string_view expression,
                        const std::map<std::string, double>& parameters = {});

  /// May be called from several threads.
  double operator()(double t) const;

 private:
  Tape tape_;
};

}  // namespace TimeSchur::Expressions

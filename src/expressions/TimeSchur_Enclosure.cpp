#include "expressions/TimeSchur_Enclosure.hpp"

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Expressions {
namespace {

constexpr Interval one{1, 1}, notNegative{0, infinity};

/// The values of a monotone function.
Interval image(Operation function, Interval x) {
  return between(evaluate(function, x.least, 0, 0), evaluate(function, x.most, 0, 0));
}

/// Whether x holds phase + k period for a whole k, allowing for the rounding of that sum.
bool holdsPhase(Interval x, double phase, double period) {
  const double slack = 2 * std::numeric_limits<double>::epsilon() * x.magnitude();
  return std::ceil((x.least - slack - phase) / period) <=
         std::floor((x.most + slack - phase) / period);
}

/// The values of sin or cos.
Interval wave(Operation function, Interval x) {
  if (!(x.most - x.least < 2 * M_PI)) return {-1, 1};
  const double crest = function == Operation::Sin ? M_PI_2 : 0;
  const Interval ends = image(function, x);
  return {holdsPhase(x, crest + M_PI, 2 * M_PI) ? -1 : ends.least,
          holdsPhase(x, crest, 2 * M_PI) ? 1 : ends.most};
}

/// The part of x in `domain`. Notes in `result` if there is more.
Interval within(Interval domain, Interval x, Enclosure& result) {
  result.mayBeNaN |= x.least < domain.least || x.most > domain.most;
  result.isNaN |= x.most < domain.least || x.least > domain.most;
  return {std::clamp(x.least, domain.least, domain.most),
          std::clamp(x.most, domain.least, domain.most)};
}

/// x^p, for an x that is not negative, or any x and a whole p.
Interval power(Interval x, double p) {
  const Interval ends = between(std::pow(x.least, p), std::pow(x.most, p));
  if (!(x.least < 0 && x.most >= 0) || p == 0) return ends;
  return p > 0 ? hull(ends, {0, 0}) : allNumbers;
}

void enclosePower(const Enclosure& a, const Enclosure& b, Enclosure& result) {
  const double p = b.value.least;
  if (p == b.value.most) {
    const Interval x = p == std::floor(p) ? a.value : within(notNegative, a.value, result);
    result.value = power(x, p);
    result.slope = b.value * power(x, p - 1) * a.slope;
    return;
  }
  if (a.value.least < 0 && std::ceil(p) <= b.value.most) {
    // A negative number has whole powers.
    result.mayBeNaN = true;
    result.value = result.slope = allNumbers;
    return;
  }
  const Interval x = within(notNegative, a.value, result);
  result.value = hull(power(x, p), power(x, b.value.most));
  result.slope =
      result.value * (b.slope * image(Operation::Log, x) + b.value * a.slope * reciprocal(x));
}

void encloseAngle(const Enclosure& y, const Enclosure& x, Enclosure& result) {
  if (y.value.has(0) && std::signbit(y.value.least) && x.value.least <= 0) {
    result.value = {-M_PI, M_PI};
    result.slope = allNumbers;
    return;
  }
  const auto side = [&](double at) {
    return between(std::atan2(y.value.least, at), std::atan2(y.value.most, at));
  };
  result.value = hull(side(x.value.least), side(x.value.most));
  result.slope = (x.value * y.slope - y.value * x.slope) / (square(x.value) + square(y.value));
}

/// Sets result.value = f(x), and returns f'(x).
Interval encloseFunction(Operation f, Interval x, Enclosure& result) {
  Interval& y = result.value;
  switch (f) {
    case Operation::Abs:
      y = absolute(x);
      return x.least >= 0 ? one : x.most <= 0 ? -one : Interval{-1, 1};
    case Operation::Sqrt:
      y = image(f, within(notNegative, x, result));
      return exactly(0.5) * reciprocal(y);
    case Operation::Exp:
      return y = image(f, x);
    case Operation::Expm1:
      y = between(std::expm1(x.least), std::expm1(x.most));
      return image(Operation::Exp, x);
    case Operation::Log:
    case Operation::Log10:
      x = within(notNegative, x, result);
      y = image(f, x);
      return exactly(f == Operation::Log ? 1 : M_LOG10E) * reciprocal(x);
    case Operation::Log1p:
      x = within({-1, infinity}, x, result);
      y = image(f, x);
      return reciprocal(one + x);
    case Operation::Sin:
    case Operation::Cos:
      result.mayOscillateForever |= !x.isBounded();
      y = wave(f, x);
      return f == Operation::Sin ? wave(Operation::Cos, x) : -wave(Operation::Sin, x);
    case Operation::Tan:
      result.mayOscillateForever |= !x.isBounded();
      if (!x.isBounded() || holdsPhase(x, M_PI_2, M_PI)) return y = allNumbers;
      y = image(f, x);
      return one + square(y);
    case Operation::Asin:
    case Operation::Acos:
      x = within({-1, 1}, x, result);
      y = image(f, x);
      return (f == Operation::Asin ? one : -one) *
             reciprocal(image(Operation::Sqrt, one - square(x)));
    case Operation::Atan:
      y = image(f, x);
      return reciprocal(one + square(x));
    case Operation::Sinh:
      y = image(f, x);
      return image(Operation::Cosh, absolute(x));
    case Operation::Cosh:
      y = image(f, absolute(x));
      return image(Operation::Sinh, x);
    case Operation::Tanh:
      y = image(f, x);
      return reciprocal(square(image(Operation::Cosh, absolute(x))));
    case Operation::Erf:
      y = image(f, x);
      return exactly(M_2_SQRTPI) * image(Operation::Exp, -square(x));
    case Operation::Bernoulli:
      // It falls and is convex.
      y = image(f, x);
      return between(evaluate(Operation::BernoulliSlope, x.least, y.most, 0),
                     evaluate(Operation::BernoulliSlope, x.most, y.least, 0));
    default:
      return y = allNumbers;
  }
}

Enclosure encloseChoice(const Enclosure& condition, const Enclosure& b, const Enclosure& c) {
  if (condition.value.least == condition.value.most) return condition.value.least == 0 ? c : b;
  return {hull(b.value, c.value), hull(b.slope, c.slope), b.mayBeNaN || c.mayBeNaN,
          b.isNaN && c.isNaN, b.mayOscillateForever || c.mayOscillateForever};
}

}  // namespace

Enclosure enclose(Operation operation, const Enclosure& a, const Enclosure& b, const Enclosure& c) {
  if (operation == Operation::Select) return encloseChoice(a, b, c);
  if (operation == Operation::ExpandedPower) return c;
  Enclosure result{{},
                   {},
                   a.mayBeNaN || b.mayBeNaN,
                   a.isNaN || b.isNaN,
                   a.mayOscillateForever || b.mayOscillateForever};
  switch (operation) {
    case Operation::Less:
    case Operation::LessEqual: {
      const double always = evaluate(operation, a.value.most, b.value.least, 0);
      const double ever = evaluate(operation, a.value.least, b.value.most, 0);
      return {{result.mayBeNaN ? 0 : always, result.isNaN ? 0 : ever}, {}};
    }
    case Operation::Add:
      result.value = a.value + b.value;
      result.slope = a.slope + b.slope;
      break;
    case Operation::Multiply:
      result.value = &a == &b ? square(a.value) : a.value * b.value;
      result.slope = a.slope * b.value + a.value * b.slope;
      break;
    case Operation::Divide:
      result.value = a.value / b.value;
      result.slope = (a.slope - result.value * b.slope) / b.value;
      break;
    case Operation::Remainder:
      result.mayBeNaN |= c.mayBeNaN || b.value.has(0);
      result.isNaN |= c.isNaN || b.value.magnitude() == 0;
      result.value = a.value - b.value * c.value;
      if (b.value.least > 0)
        result.value = {std::max(result.value.least, 0.0), std::max(result.value.most, 0.0)};
      if (b.value.most < 0)
        result.value = {std::min(result.value.least, 0.0), std::min(result.value.most, 0.0)};
      result.slope = a.slope - c.value * b.slope;
      break;
    case Operation::Power:
      enclosePower(a, b, result);
      break;
    case Operation::Atan2:
      encloseAngle(a, b, result);
      break;
    default:
      result.slope = encloseFunction(operation, a.value, result) * a.slope;
  }
  return result;
}

}  // namespace TimeSchur::Expressions

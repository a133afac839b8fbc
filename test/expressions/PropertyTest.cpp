// Random expressions, checked against C++ evaluating the same tree on Sacado's numbers.

#include <gtest/gtest.h>

#include <Sacado_Fad_SFad.hpp>
#include <random>

#include "Compiled.hpp"
#include "TimeSchur_InvalidInput.hpp"

namespace TimeSchur::Expressions {
namespace {

using Fad = Sacado::Fad::SFad<double, 2>;

enum Precedence { Choice, Comparison, Sum, Product, Sign, Power, Atom };

struct Sample {
  std::string text;
  Precedence precedence;
  Fad value;

  /// The text, in parentheses only where an operand of this precedence needs them.
  std::string as(Precedence needed) const { return precedence < needed ? "(" + text + ")" : text; }
};

class Generator {
 public:
  // The engine's numbers are the same everywhere, unlike those of the standard distributions.
  int below(int count) { return static_cast<int>(engine_() % count); }

  Sample fresh() {
    for (double& input : point) input = (below(40001) - 20000) / 9973.0 + 1e-5;
    return sample(1 + below(5));
  }

  double point[3] = {};

 private:
  /// Values and slopes stay moderate, so that a fixed tolerance means something.
  Sample sample(int depth) {
    while (true) {
      Sample made = depth == 0 ? leaf() : below(3) == 0 ? call(depth - 1) : operation(depth - 1);
      const double size = std::abs(made.value.val());
      if (size < 100 && size > 1e-3 && std::hypot(made.value.dx(0), made.value.dx(1)) < 100) {
        return made;
      }
    }
  }

  Sample leaf() {
    const Sample leaves[] = {{"t", Atom, point[0]},
                             {"x", Atom, Fad(2, 0, point[1])},
                             {"y", Atom, Fad(2, 1, point[2])},
                             {"rate", Atom, 3.0},
                             {"1", Atom, 1.0},
                             {"0.5", Atom, 0.5},
                             {"17e-1", Atom, 1.7}};
    return leaves[below(2) == 0 ? below(3) : below(7)];
  }

  Sample operation(int depth) {
    const Sample a = sample(depth), b = sample(below(depth + 1));
    switch (below(7)) {
      case 0:
        return {a.as(Sum) + " + " + b.as(Product), Sum, a.value + b.value};
      case 1:
        return {a.as(Sum) + "-" + b.as(Product), Sum, a.value - b.value};
      case 2:
        return {a.as(Product) + "*" + b.as(Sign), Product, a.value * b.value};
      case 3:
        return {a.as(Product) + " / " + b.as(Sign), Product, a.value / b.value};
      case 4:
        return {'-' + a.as(Sign), Sign, -a.value};
      case 5:
        return {a.as(Atom) + "^" + b.as(Sign), Power, pow(a.value, b.value)};
      default:
        break;
    }
    // The branch not taken is NaN.
    const bool isLess = a.value.val() < b.value.val() + 0.0123;
    const std::string poison = "sqrt(-1 - x^2)*y";
    return {a.as(Sum) + " < " + b.as(Sum) + " + 0.0123 ? " + (isLess ? a.text : poison) + " : " +
                (isLess ? poison : b.text),
            Choice, isLess ? a.value : b.value};
  }

  Sample call(int depth) {
    const Sample first = sample(depth), second = sample(depth);
    const Fad &a = first.value, &b = second.value;
    const std::pair<std::string, Fad> unary[] = {
        {"sin", sin(a)},   {"cos", cos(a)},   {"tan", tan(a)},   {"asin", asin(a)},
        {"acos", acos(a)}, {"atan", atan(a)}, {"sinh", sinh(a)}, {"cosh", cosh(a)},
        {"tanh", tanh(a)}, {"exp", exp(a)},   {"log", log(a)},   {"log10", log10(a)},
        {"sqrt", sqrt(a)}, {"abs", abs(a)}};
    const std::pair<std::string, Fad> binary[] = {
        {"atan2", atan2(a, b)}, {"pow", pow(a, b)}, {"min", min(a, b)}, {"max", max(a, b)}};
    const int k = below(18);
    if (k < 14) return {unary[k].first + "(" + first.text + ")", Atom, unary[k].second};
    return {binary[k - 14].first + "(" + first.text + ", " + second.text + ")", Atom,
            binary[k - 14].second};
  }

  std::mt19937 engine_{2017};
};

TEST(RandomExpressions, HaveTheRightValuesAndSlopesOnDoublesAndPacks) {
  Generator generator;
  for (int trial = 0; trial < 5000; ++trial) {
    const Sample sample = generator.fresh();
    const Compiled compiled(sample.text);
    const double* point = generator.point;
    const auto scalar = compiled.at(point[0], point[1], point[2]);

    // The other lanes hold another point, and may take other branches.
    const int lane = generator.below(WidePack::lanes);
    WidePack inputs[] = {0.3, -0.7, 1.1};
    for (int i = 0; i < 3; ++i) setLane(inputs[i], lane, point[i]);
    const auto packed = compiled.at(inputs[0], inputs[1], inputs[2]);

    const double expected[] = {sample.value.val(), sample.value.dx(0), sample.value.dx(1)};
    for (int i = 0; i < 3; ++i) {
      ASSERT_NEAR(scalar[i], expected[i], 1e-10) << i << " of " << sample.text;
      ASSERT_NEAR(getLane(packed[i], lane), expected[i], 1e-10) << i << " of " << sample.text;
    }
  }
}

TEST(RandomExpressions, WhenDamagedAreReadOrRefusedWithAPlace) {
  const std::string noise = "()+-*/^?:,<=.e1x \xC3\xE2\x88";
  Generator generator;
  int refused = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = generator.fresh().text;
    const int place = generator.below(static_cast<int>(text.size()));
    const int removed = generator.below(2);
    text.replace(place, removed, 1, noise[generator.below(static_cast<int>(noise.size()))]);
    try {
      const Compiled compiled(text);
    } catch (const InvalidInput& error) {
      ++refused;
      ASSERT_EQ(std::string(error.what()).rfind("at character ", 0), 0U) << text;
    }
  }
  EXPECT_GT(refused, 1500);
}

}  // namespace
}  // namespace TimeSchur::Expressions

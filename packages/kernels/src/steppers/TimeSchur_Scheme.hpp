#pragma once

#include <vector>

namespace TimeSchur::Details {

/// A Runge-Kutta method: U(i) = u + h sum_j a(i, j) f(t + c(j) h, U(j)), and the same with b for
/// the step's end.
struct Tableau {
  std::vector<std::vector<double>> a;
  std::vector<double> b;
  std::vector<double> c;
  int order = 1;
};

/// An integrator as the kernels read it. The family picks the kernel; the rest is data.
struct Scheme {
  enum class Family {
    Diagonal,  ///< One stage after the other, each explicit or implicit.
  };
  static constexpr int maxStages = 16;

  static Scheme rungeKutta(const Tableau& tableau);

  bool hasExplicitStage() const;

  Family family = Family::Diagonal;
  int order = 1;
  int stages = 1;
  int history = 1;               ///< Time points that make up the state of the stepping.
  bool endsOnLastStage = false;  ///< b is the last row of a: the method is stiffly accurate.
  double a[maxStages][maxStages] = {};
  double c[maxStages] = {};
  /// Stage i starts from z(i) = u + sum_j weights[i][j] D(j), and the step ends at the same sum
  /// with weights[stages]. D(j) is U(j) - z(j), or h u' at an explicit stage. Unlike f(U(j)),
  /// this difference does not magnify the error of a stiff solve.
  double weights[maxStages + 1][maxStages] = {};
};

}  // namespace TimeSchur::Details

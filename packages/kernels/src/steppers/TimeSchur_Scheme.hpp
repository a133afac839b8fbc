#pragma once

#include <vector>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// A Runge-Kutta method: U(i) = u + h sum_j a(i, j) f(t + c(j) h, U(j)), and the same with b for
/// the step's end.
struct Tableau {
  std::vector<std::vector<double>> a;
  std::vector<double> b;
  std::vector<double> c;
  int order = 1;
  /// The U(i) are the nodal values of a polynomial that is the solution within the step.
  bool hasPolynomial = false;

  /// Optional, for explicit methods: h sum_j estimate(j) f(j) is the difference from an embedded
  /// method of `estimateOrder`. It has one more entry than b, for the slope at the step's end.
  std::vector<double> estimate = {};
  std::vector<double> roughEstimate = {};  ///< The same for a second one, of lower order.
  int estimateOrder = 0;                   ///< Of both together; 0 if there is no estimate.

  /// Whether a(i, j) is zero for all j >= i + diagonal.
  bool isZeroFrom(int diagonal) const;
};

/// An integrator as the kernels read it. The family picks the kernel; the rest is data.
struct Scheme {
  enum class Family {
    Diagonal,   ///< One stage after the other, each explicit or implicit.
    Coupled,    ///< All stages in one system.
    Multistep,  ///< One implicit stage, from several past points.
  };
  static constexpr int maxStages = 16;
  static constexpr int maxHistory = 6;

  /// `tableau` has fewer than maxStages stages.
  static Scheme rungeKutta(const Tableau& tableau);
  static Scheme bdf(int order);

  /// This scheme if it is a one-step method, or else one of at least its order and stability.
  const Scheme& oneStep() const;
  /// The scheme that takes step number `step`: a one-step method until there is a history.
  const Scheme& forStep(Index step) const;
  /// The same step, but ending on the value of its polynomial at `fraction` of the way.
  Scheme polynomialAt(double fraction) const;

  bool hasExplicitStage() const {
    for (int i = 0; family == Family::Diagonal && i < stages; ++i) {
      if (a[i][i] == 0) return true;
    }
    return false;
  }
  bool isExplicit() const {
    for (int i = 0; i < stages; ++i) {
      if (a[i][i] != 0) return false;
    }
    return family == Family::Diagonal;
  }
  /// Whether every step ends on the constraints of a singular mass matrix.
  bool solvesConstraints() const;

  Family family = Family::Diagonal;
  int order = 1;
  int stages = 1;
  int history = 1;               ///< Time points that make up the state of the stepping.
  bool endsOnLastStage = false;  ///< b is the last row of a: the method is stiffly accurate.
  bool isInvertible = false;     ///< Of a.
  bool hasPolynomial = false;
  /// Takes a multistep method's first steps in place of oneStep(). Static, and for the host only.
  const Scheme* starter = nullptr;
  double a[maxStages][maxStages] = {};
  double c[maxStages] = {};
  /// Stage i solves for U(i) from z(i) = u + sum_j weights[i][j] D(j), and the step ends at the
  /// same sum with weights[stages]. D(j) is U(j) - z(j), or h u' at an explicit stage. Unlike
  /// f(U(j)), this difference does not magnify the error of a stiff solve. Coupled stages have z =
  /// u.
  double weights[maxStages + 1][maxStages] = {};

  /// As in Tableau. Radau IIA has an order but needs no weights.
  int estimateOrder = 0;
  bool hasRoughEstimate = false;
  double estimate[maxStages + 1] = {};
  double roughEstimate[maxStages + 1] = {};
};

/// Makes `latest` the first of the `history` points of `state`, and drops the oldest.
void pushHistory(const double* latest, int size, int history, double* state);

}  // namespace TimeSchur::Details

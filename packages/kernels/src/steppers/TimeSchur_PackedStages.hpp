#pragma once

#include "simd/TimeSchur_ComplexPack.hpp"
#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_Evaluator.hpp"
#include "steppers/TimeSchur_NewtonUpdate.hpp"
#include "steppers/TimeSchur_Scheme.hpp"
#include "steppers/TimeSchur_SimplifiedNewton.hpp"
#include "steppers/TimeSchur_StageOptions.hpp"

namespace TimeSchur::Details {

/// The coupled stages of one long step by iterateSimplified(), a stage in every lane. Newton's
/// matrix then splits into M - h lambda J for each eigenvalue of the tableau, and those are
/// factored side by side. The residual is exact, so the root is that of the full iteration.
template <class Model, class Architecture = NativeArchitecture>
class PackedStages {
  using PerStage = PackOf<StageModes::mostStages, Architecture>;
  using ModePack = PackOf<StageModes::mostModes, Architecture>;
  using PerMode = ComplexPack<ModePack>;

  static constexpr int mostIterations = 30;
  static constexpr double rateForNewJacobian = 0.1;

 public:
  TIMESCHUR_INLINE PackedStages(const Model& model, const Scheme& scheme,
                                const StageOptions& options, Arena& arena)
      : evaluator_(model, arena),
        model_(model),
        scheme_(scheme),
        options_(options),
        point_(arena, reserved(1)),
        slopes_(arena, reserved(scheme.stages)),
        jacobian_(arena, reserved(size())),
        otherJacobian_(arena, reserved(size())),
        increments_(arena, reserved(1)),
        residuals_(arena, reserved(1)),
        lastResiduals_(arena, reserved(1)),
        transformed_(arena, reserved(1)),
        matrix_(arena, reserved(size())) {}

  /// Improves the stage values, which start from `u` unless they are `warm`, until their error is
  /// what StageSolver would leave. Returns false, with `values` untouched, if that is slow.
  TIMESCHUR_INLINE bool solve(const Clock<double>& clock, const double* u, bool warm,
                              double* values) {
    if (options_.freezesConditions) evaluator_.freeze(clock.at(0), u);
    for (int k = 0; k < size(); ++k) {
      increments_[k] = 0.0;
      for (int j = 0; warm && j < scheme_.stages; ++j)
        setLane(increments_[k], j, values[j * size() + k] - u[k]);
    }
    const double allowed = ::fmax(options_.tolerance * options_.tolerance, 16 * machineEpsilon);
    const auto improve = [&](int iteration, bool /*working*/, double rate) {
      if (iteration <= (warm ? 0 : 1) || rate > rateForNewJacobian) factor(clock, u);
      for (int k = 0; iteration > 0 && k < size(); ++k) lastResiduals_[k] = residuals_[k];
      findResiduals(clock, u);
      return update(u) / allowed;
    };
    const bool isSound = iterateSimplified<double>(true, mostIterations, 1, improve) &&
                         !hasStagnated(magnitude(clock.stepSize), u) &&
                         isJacobianValid(clock, u, 0) &&
                         isJacobianValid(clock, u, scheme_.stages - 1);
    if (isSound) store(u, values);
    return isSound;
  }

 private:
  TIMESCHUR_INLINE int size() const { return ModelTraits<Model>::size(model_); }
  TIMESCHUR_INLINE int reserved(int vectors) const {
    return options_.modes != nullptr ? vectors * size() : 0;
  }
  TIMESCHUR_INLINE bool hasMass() const {
    return ModelTraits<Model>::hasMass && options_.mass != nullptr;
  }
  TIMESCHUR_INLINE double mass(int row, int column) const {
    return hasMass() ? options_.mass[row * size() + column] : row == column ? 1.0 : 0.0;
  }
  TIMESCHUR_INLINE PerMode& matrix(int row, int column) { return matrix_[row * size() + column]; }

  TIMESCHUR_INLINE static PerMode load(const StageModes::PerMode& x) {
    return {ModePack::load(x.real), ModePack::load(x.imaginary)};
  }
  TIMESCHUR_INLINE static double sumOfMagnitudes(const PerStage& x) {
    const PerStage sizes = magnitude(x);
    const auto pair = [&](int lane) { return getLane(sizes, lane) + getLane(sizes, lane + 4); };
    return (pair(0) + pair(2)) + (pair(1) + pair(3));
  }

  TIMESCHUR_INLINE const double* stageValue(const double* u, int stage) {
    for (int k = 0; k < size(); ++k) point_[k] = u[k] + getLane(increments_[k], stage);
    return point_.data();
  }

  /// L U without pivoting: a poor factorization only sends the step to the full iteration.
  TIMESCHUR_INLINE void factor(const Clock<double>& clock, const double* u) {
    const int m = size();
    const int middle = scheme_.stages / 2;
    evaluator_.linearize(clock.at(scheme_.c[middle]), stageValue(u, middle), slopes_.data(),
                         jacobian_.data());
    const PerMode eigenvalues = load(options_.modes->eigenvalues);
    for (int k = 0; k < m; ++k) {
      for (int l = 0; l < m; ++l) {
        matrix(k, l) =
            PerMode{mass(k, l), 0.0} - clock.stepSize * jacobian_[k * m + l] * eigenvalues;
      }
    }
    for (int k = 0; k < m; ++k) {
      const PerMode inverse = matrix(k, k).reciprocal();
      matrix(k, k) = inverse;
      for (int i = k + 1; i < m; ++i) {
        if (getLane(matrix(i, k).real, 0) == 0 && getLane(matrix(i, k).imaginary, 0) == 0) continue;
        const PerMode multiplier = matrix(i, k) * inverse;
        matrix(i, k) = multiplier;
        for (int j = k + 1; j < m; ++j) matrix(i, j) = matrix(i, j) - multiplier * matrix(k, j);
      }
    }
  }

  /// M (U(i) - u) - h sum_j a(i, j) f(U(j))
  TIMESCHUR_INLINE void findResiduals(const Clock<double>& clock, const double* u) {
    const int m = size();
    for (int j = 0; j < scheme_.stages; ++j)
      evaluator_.rightHandSide(clock.at(scheme_.c[j]), stageValue(u, j), slopes_.data() + j * m);
    for (int k = 0; k < m; ++k) {
      PerStage residual = hasMass() ? PerStage(0.0) : increments_[k];
      for (int l = 0; hasMass() && l < m; ++l) residual += mass(k, l) * increments_[l];
      PerStage slope = 0.0;
      for (int j = 0; j < scheme_.stages; ++j)
        slope += slopes_[j * m + k] * PerStage::load(options_.modes->columns[j]);
      residuals_[k] = residual - clock.stepSize * slope;
    }
  }

  /// Returns the largest change of a component, relative to its size; NaN if one is not finite.
  TIMESCHUR_INLINE double update(const double* u) {
    const int m = size();
    const StageModes& modes = *options_.modes;
    for (int k = 0; k < m; ++k) {
      PerMode sum{0.0, 0.0};
      for (int j = 0; j < scheme_.stages; ++j)
        sum = sum + getLane(residuals_[k], j) * load(modes.toModes[j]);
      for (int l = 0; l < k; ++l) sum = sum - matrix(k, l) * transformed_[l];
      transformed_[k] = sum;
    }
    for (int k = m - 1; k >= 0; --k) {
      PerMode sum = transformed_[k];
      for (int l = m - 1; l > k; --l) sum = sum - matrix(k, l) * transformed_[l];
      transformed_[k] = sum * matrix(k, k);
    }
    double largest = 0;
    double notFinite = 0;
    for (int k = 0; k < m; ++k) {
      PerStage change = 0.0;
      for (int p = 0; p < modes.count; ++p) {
        change += getLane(transformed_[k].real, p) * PerStage::load(modes.fromReal[p]) +
                  getLane(transformed_[k].imaginary, p) * PerStage::load(modes.fromImaginary[p]);
      }
      increments_[k] -= change;
      const double relative = sumOfMagnitudes(change) / sizeOf(u, k);
      if (relative > largest) largest = relative;
      notFinite += 0 * relative;
    }
    return largest + notFinite;
  }

  /// Summed over the stages, like the changes that it weighs.
  TIMESCHUR_INLINE double sizeOf(const double* u, int k) const {
    return scheme_.stages * magnitude(u[k]) + sumOfMagnitudes(increments_[k]) + smallestNormal;
  }

  /// Whether a large residual is still above slowestRate times the last. The full iteration then
  /// takes over.
  TIMESCHUR_INLINE bool hasStagnated(double h, const double* u) const {
    for (int k = 0; k < size(); ++k) {
      const double residual = sumOfMagnitudes(residuals_[k]);
      const auto termOf = [&](int l) {
        return h * magnitude(jacobian_[k * size() + l]) * sizeOf(u, l);
      };
      if (isResidualLarge(residual, mass(k, k), sumOfMagnitudes(increments_[k]), sizeOf(u, k),
                          size(), termOf) &&
          residual > slowestRate * sumOfMagnitudes(lastResiduals_[k]))
        return true;
    }
    return false;
  }

  /// Whether |h J| <= 30 (|M| + |h J(stage)|), on the diagonal and in each row weighted by |u|. A
  /// far larger Jacobian makes the updates small without solving anything.
  TIMESCHUR_INLINE bool isJacobianValid(const Clock<double>& clock, const double* u, int stage) {
    constexpr double mostExcess = 30;
    const int m = size();
    evaluator_.linearize(clock.at(scheme_.c[stage]), stageValue(u, stage), slopes_.data(),
                         otherJacobian_.data());
    for (int l = 0; l < m; ++l) point_[l] = magnitude(point_[l]) + magnitude(u[l]);
    bool isValid = true;
    for (int k = 0; k < m; ++k) {
      const auto slack = [&](int l) {
        return mostExcess *
                   (magnitude(mass(k, l)) + magnitude(clock.stepSize * otherJacobian_[k * m + l])) -
               magnitude(clock.stepSize * jacobian_[k * m + l]);
      };
      double row = 0;
      for (int l = 0; l < m; ++l) row += slack(l) * point_[l];
      isValid = isValid && row >= 0 && slack(k) >= 0;
    }
    return isValid;
  }

  TIMESCHUR_INLINE void store(const double* u, double* values) const {
    for (int j = 0; j < scheme_.stages; ++j) {
      for (int k = 0; k < size(); ++k) values[j * size() + k] = u[k] + getLane(increments_[k], j);
    }
  }

  Evaluator<Model, double> evaluator_;
  const Model& model_;
  const Scheme& scheme_;
  const StageOptions& options_;
  Buffer<double, dynamic> point_;
  Buffer<double, dynamic> slopes_;
  Buffer<double, dynamic> jacobian_;
  Buffer<double, dynamic> otherJacobian_;
  Buffer<PerStage, dynamic> increments_;  // U - u, for each component
  Buffer<PerStage, dynamic> residuals_;
  Buffer<PerStage, dynamic> lastResiduals_;
  Buffer<PerMode, dynamic> transformed_;
  Buffer<PerMode, dynamic> matrix_;  // L below the diagonal, U above, reciprocal pivots on it
};

}  // namespace TimeSchur::Details

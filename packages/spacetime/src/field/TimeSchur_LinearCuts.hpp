#pragma once

#include <optional>

#include "field/TimeSchur_Chebyshev.hpp"

namespace TimeSchur::Details {

/// Solves for the cuts of a constant linear model without a Krylov iteration, by the first of these
/// that suits it:
///  - a reduced model, for diffusion;
///  - Chebyshev series, for waves;
///  - the real steps, one after the other, where a coarse step is too poor to iterate with.
/// All is collective.
class LinearCuts {
 public:
  /// `tangents` must outlive this.
  explicit LinearCuts(const FieldTangents& tangents) : tangents_(tangents) {}

  /// As Tangents::solveReduced(). If the strategy was our choice, the first call may throw
  /// SequentialIsFaster, on all ranks.
  std::optional<ReducedSolution> solve(const PointValues& g);

 private:
  enum class Way { Reduced, Chebyshev, Krylov, Steps };

  bool hasFewRuns() const;
  Way chooseAnother(const PointValues& g, bool mayStepSequentially);
  bool coarseStepServes(const PointValues& g) const;

  const FieldTangents& tangents_;
  Way way_ = Way::Reduced;
  bool isFirst_ = true;
  std::optional<ChebyshevPropagator> chebyshev_;
};

}  // namespace TimeSchur::Details

#pragma once

#include <memory>

#include "flow/TimeSchur_ParametricModel.hpp"
#include "steps/TimeSchur_SlopeFunction.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

/// A functor or a deck with parameters and a response. The integral of the response, if it has one,
/// is one more unknown of its f and of its kernels, the last.
class ParametricFunction : public SlopeFunction {
 public:
  /// All but isSmall.
  virtual ParametricModel::Traits traits() const = 0;
  /// Collective. Throws InvalidInput.
  virtual std::shared_ptr<const Propagator> kernelsAt(const std::vector<double>& p) = 0;
  /// Those whose modes evaluate() takes under error control, until the next call; null if there are
  /// none. Switches in time that move with p may be among them.
  virtual std::shared_ptr<const Conditions> conditionsAt(const std::vector<double>& /*p*/) {
    return nullptr;
  }

  virtual std::vector<MassSlope> massSlopes(const std::vector<double>& /*p*/) { return {}; }
  /// As in ParametricModel.
  virtual Slopes term(Term term, Index k, double t, const double* u, const std::vector<double>& p,
                      bool withDerivatives) const = 0;
};

/// The `own` slopes at `u`, with takeLimits().
Slopes withLimits(Slopes own, const double* u,
                  const std::function<Slopes(const double* u)>& slopesAt);

/// `parameters` are those of a Solver.
std::shared_ptr<ParametricModel> modelOf(std::shared_ptr<ParametricFunction> function,
                                         const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                                         const Teuchos::ParameterList& parameters);

}  // namespace TimeSchur::Details

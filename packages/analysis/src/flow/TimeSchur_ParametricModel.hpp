#pragma once

#include <memory>
#include <string>
#include <vector>

#include "model/TimeSchur_Discretization.hpp"
#include "steps/TimeSchur_FieldLinearization.hpp"

namespace TimeSchur::Details {

/// A response is the integral of the first, plus the second at the final time, plus the sum of the
/// third over the listed times.
enum class Term { Integrand, Final, AtTime };

/// A model with parameters and a response, whatever it is made of. Collective in space.
class ParametricModel {
 public:
  struct Traits {
    std::vector<std::string> parameters;
    int unknowns = 0;          ///< This rank's, without the integral.
    bool hasIntegral = false;  ///< It is the last entry of a state.
    bool isSmall = false;      ///< Its steps can be linearized in lanes.
    std::vector<double> times = {};

    int size() const { return unknowns + (hasIntegral ? 1 : 0); }
  };

  virtual ~ParametricModel() = default;

  const Traits& traits() const { return traits_; }

  /// The model at `p`, whose states may lack the integral. Collective; throws InvalidInput.
  virtual std::shared_ptr<const Discretization> bind(const std::vector<double>& p) = 0;

  /// From the next bind() on, these are the solver's parameters.
  virtual void reconfigure(const Teuchos::ParameterList& parameters) = 0;
  /// From the next bind() on, "Automatic" takes no explicit steps. False if that changes nothing.
  virtual bool turnImplicit() { return false; }

  /// The events that the model lists itself, for any p; empty if it has none.
  virtual std::function<std::vector<Event>(const std::vector<double>& p)> ownEvents() const {
    return nullptr;
  }

  // At the p of the last bind(), once a solve has begun.

  virtual std::unique_ptr<StepLinearization> linearization(int lanes) = 0;
  /// Whether it is known to have algebraic equations.
  virtual bool hasConstraints() const { return false; }
  /// Why it has no adjoint; empty if it has.
  virtual std::string whyNoAdjoint() const { return {}; }

  /// Zero if the response has no such term. `k` numbers the listed times.
  virtual Slopes term(Term term, Index k, double t, const double* u, const std::vector<double>& p,
                      bool withDerivatives) = 0;

 protected:
  Traits traits_;
};

}  // namespace TimeSchur::Details

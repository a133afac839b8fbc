#pragma once

#include <memory>
#include <string>
#include <vector>

#include "steppers/TimeSchur_ConditionCounts.hpp"

namespace TimeSchur::Details {

class SparseFunction;

/// A model's conditions on the state, at single points on the host. ConditionCounts has the terms.
class Conditions {
 public:
  using Values = std::vector<double>;

  /// The switching function g of a condition, which is positive on the side of a given mode.
  struct Switching {
    double value;
    double size;  ///< Of its terms.
    double byTime;
    Values byState;
    Values byParameter;
    double beyond;  ///< The mode on its other side.
  };

  virtual ~Conditions() = default;
  virtual ConditionCounts counts() const = 0;
  virtual Values modesAt(double t, const double* u) const = 0;

  /// The ConditionCounts::values().
  virtual void margins(double t, const double* u, const Values& modes, double* values) const = 0;

  /// f and, unless it is null, df/du by rows.
  virtual void linearize(double t, const double* u, const Values& modes, double* f,
                         double* jacobian) const = 0;

  /// df/dt
  virtual Values rates(double t, const double* u, const Values& modes) const = 0;

  /// Whether f may jump at condition `k`.
  virtual bool isJump(int k) const = 0;
  /// Of such a condition. The value is NaN if its mode is on the surface itself.
  virtual Switching switching(int k, double t, const double* u, const Values& modes) const = 0;

  /// The first conditions of a functor may reset its state, as their switching function falls
  /// through zero.
  virtual int resets() const { return 0; }
  virtual double trigger(int /*k*/, double /*t*/, const double* /*u*/) const { return 0; }
  virtual void reset(int /*k*/, double /*t*/, double* /*u*/) const {}

  /// For messages.
  virtual std::string nameOf(int k) const = 0;

  /// As Propagator::sparse(), with modes that can be frozen.
  virtual std::shared_ptr<SparseFunction> sparse() const { return nullptr; }
};

}  // namespace TimeSchur::Details

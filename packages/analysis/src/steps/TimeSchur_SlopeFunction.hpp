#pragma once

#include <vector>

namespace TimeSchur::Details {

/// The f(t, u, p) of a functor or a deck with its derivatives, on the host.
class SlopeFunction {
 public:
  struct Entry {
    int row;
    int parameter;
  };
  /// An entry of dM/dp.
  struct MassSlope {
    int row;
    int column;
    int parameter;
    double value;
  };

  virtual ~SlopeFunction() = default;

  /// Of df/dp, apart from those that are always zero.
  virtual const std::vector<Entry>& entries() const = 0;

  /// f, df/du by rows, and the entries() of df/dp, in 1 or fieldLanes interleaved lanes. Either
  /// derivative may be null. All lanes have the same `p`. `modes` are those of its conditions, if
  /// the steps freeze any.
  virtual void evaluate(int lanes, const double* t, const double* u, const double* p,
                        const double* modes, double* f, double* byState,
                        double* byParameter) const = 0;
  /// The same for `size` unknowns, with takeLimits().
  void evaluateLimits(int size, int lanes, const double* t, const double* u, const double* p,
                      const double* modes, double* f, double* byState, double* byParameter) const;
};

}  // namespace TimeSchur::Details

#pragma once

// This header needs ROL. TIMESCHUR_HAS_ROL is defined where the build has found it.

#if __has_include(<ROL_StdObjective.hpp>)
#include <ROL_StdObjective.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

#include "TimeSchur_Response.hpp"

namespace TimeSchur {

/// A Response from one initial state as ROL's objective, over p in a ROL::StdVector. Every rank
/// runs the same optimization. hessVec() is the Gauss-Newton product.
class ResponseObjective : public ROL::StdObjective<double> {
 public:
  ResponseObjective(Response response, std::vector<double> initialState)
      : response_(std::move(response)), initialState_(std::move(initialState)) {}

  using ROL::StdObjective<double>::gradient;
  using ROL::StdObjective<double>::hessVec;
  using ROL::StdObjective<double>::value;

  /// Where the solve fails it is huge, so that ROL shortens its step.
  double value(const std::vector<double>& p, double& /*tolerance*/) override {
    constexpr double huge = 1e150;  // A line search may square it.
    const ResponseResult result = response_.value(p, initialState_);
    return result.solve.converged ? result.value : huge;
  }

  /// Throws std::runtime_error if the solve fails.
  void gradient(std::vector<double>& g, const std::vector<double>& p,
                double& /*tolerance*/) override {
    const ResponseResult result = response_.gradient(p, initialState_);
    if (!result.solve.converged) throw std::runtime_error(result.solve.message);
    g = result.gradient;
  }

  void hessVec(std::vector<double>& product, const std::vector<double>& direction,
               const std::vector<double>& p, double& /*tolerance*/) override {
    product = response_.gaussNewtonProduct(p, initialState_, direction);
  }

 private:
  Response response_;
  std::vector<double> initialState_;
};

}  // namespace TimeSchur
#endif

#pragma once

#include "TimeSchur_ResponseResult.hpp"
#include "flow/TimeSchur_Flow.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"

namespace TimeSchur::Details {

/// Defines "Method" in a "Sensitivity" list.
void defineSensitivityMethod(ListBuilder sensitivity);

/// The response of a model, and its derivatives. Collective.
class ResponseFlow {
 public:
  using Values = std::vector<double>;

  /// `method` is "Automatic", "Adjoint" or "Forward".
  ResponseFlow(std::shared_ptr<ParametricModel> model, std::string method);

  Flow& flow() { return flow_; }
  /// To change it.
  ParametricSchedule& schedule() {
    recorded_.reset();
    return flow_.schedule;
  }

  ResponseResult value(const Values& p, const Values& initialState);
  /// If the initial state depends on p, `startSlopes` has its derivative.
  ResponseResult gradient(const Values& p, const Values& initialState,
                          const std::vector<Triplet>& startSlopes = {});
  /// Throws std::runtime_error if the solve fails.
  Values gaussNewtonProduct(const Values& p, const Values& initialState, const Values& direction);

  /// Unless empty, gradient() is that of the response plus these times the final state.
  Values finalWeights;

 private:
  ResponseResult gradientOfOneSolve(const Values& p, const Values& initialState,
                                    const std::vector<Triplet>& startSlopes);
  /// Of the final value or of one at a listed time, with the integral in the former.
  Slopes termAt(const Observation& seen, const Values& p, bool withDerivatives);
  double finalRate(const Observation& seen, const Values& p);
  /// Adds the value to sums[0], and its derivative in each column to the others.
  Observer summing(const Values& p, Values& sums);
  /// The sums as `summing` leaves them, with a column for each unknown, by the adjoint.
  void sumByAdjoint(Replay& replay, const Values& p, Values& sums);
  /// Adds `weight` times the change of a term's gradient along a tangent.
  void addCurvature(Term term, Index k, const Observation& seen, const Values& p,
                    const Values& direction, double weight, double* adjoint, double* gradient);
  /// With the listed times.
  Flow::Request timed(const Values& p, const Values& initialState) const;
  /// The same for a new solve.
  Flow::Request request(const Values& p, const Values& initialState);

  Flow flow_;
  const ParametricModel::Traits& traits_;
  std::string method_;
  std::vector<Index> order_;  // of the listed times
  /// The solve that the flow has recorded, if it is the last.
  std::optional<std::pair<Flow::Request, Result>> recorded_;
};

}  // namespace TimeSchur::Details

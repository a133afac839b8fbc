#pragma once

#include <memory>
#include <string>
#include <vector>

#include "TimeSchur_FieldModel.hpp"
#include "TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// A model's kernels as one solve uses them. Nothing here communicates in time or throws, so that a
/// rank in trouble still meets the others at their next exchange.
class Integrator {
 public:
  /// `settings` and `comm` must outlive this.
  Integrator(std::shared_ptr<const Propagator> propagator, const Settings& settings,
             const Communicator& comm);

  const ModelInfo& model() const { return model_; }
  /// Null unless the model is one.
  const FieldModel* field() const { return dynamic_cast<const FieldModel*>(propagator_.get()); }
  const Communicator& comm() const { return comm_; }
  int width(const Scheme& scheme) const { return scheme.history * model().size; }

  /// If the model throws, this and all later sweeps end in NaN, and error() tells why.
  /// Stages are solved to the "Local Tolerance", or to `looseTolerance` if that is larger.
  void advance(const Scheme& scheme, Sweep sweep, double looseTolerance = 0);
  /// f and its Jacobian at one point of a small model. False if the model throws.
  bool linearize(double t, const double* u, double* f, double* jacobian) const;
  const std::string& error() const { return error_; }

  /// The largest size that each component has had in the accepted solution.
  const double* magnitudes() const { return magnitudes_.data(); }
  void noteMagnitudes(const double* sizes);

  /// The steps of each sweep's longest segment, summed.
  Index criticalPathSteps() const { return criticalPathSteps_; }
  /// What the sweeps so far have taken, by the cost model.
  double cost() const { return cost_; }
  void addCost(double cost) { cost_ += cost; }

 private:
  std::shared_ptr<const Propagator> propagator_;
  ModelInfo model_;
  const Settings& settings_;
  const Communicator& comm_;
  Array magnitudes_;
  std::string error_;
  Index criticalPathSteps_ = 0;
  double cost_ = 0;
};

}  // namespace TimeSchur::Details

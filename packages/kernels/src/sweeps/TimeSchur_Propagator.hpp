#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "sweeps/TimeSchur_Conditions.hpp"
#include "sweeps/TimeSchur_Gpu.hpp"

namespace TimeSchur::Details {

/// From this many unknowns on a model goes to the sparse solvers, and up to that many dense
/// matrices remain affordable.
inline constexpr int smallestSparse = 40;
inline constexpr int largestDense = 500;

struct ModelInfo {
  int size = 0;
  bool isLinear = false;   ///< f is affine in u.
  bool hasPicard = false;  ///< The model has a splitting f = A(t, u) u + b(t).

  bool hasDenseJacobian = true;    ///< Or else only sparse() and the explicit steps may be used.
  bool isUnrolled = false;         ///< Its kernels know its size at compile time.
  std::vector<double> mass;        ///< By rows; empty for the identity.
  int vectorWidth = 1;             ///< Segments advanced by one instruction.
  int lanes = 1;                   ///< Segments that one thread advances at once.
  int adaptiveLanes = 1;           ///< The same in a burst.
  std::vector<std::string> names;  ///< Of the unknowns, if it knows them.
};

/// A functor behind its compiled kernels. The library knows it only through this, so it is
/// compiled once and a user's file compiles only the kernels.
class Propagator {
 public:
  virtual ~Propagator() = default;

  virtual const ModelInfo& info() const = 0;
  /// Local to the rank. Passes on what the model throws.
  virtual void advance(const Scheme& scheme, const Sweep& sweep) const = 0;
  /// The same for a scheme with an embedded estimate. Radau IIA needs its StageModes and no mass.
  virtual void advanceAdaptively(const Scheme& scheme, const Burst& burst) const = 0;
  /// f and, by rows, df/du at several points, on the host. Entry i of point k is at i * `points` +
  /// k.
  virtual void linearizeAt(int points, const double* t, const double* u, double* f,
                           double* jacobian) const = 0;
  void linearize(double t, const double* u, double* f, double* jacobian) const {
    linearizeAt(1, &t, u, f, jacobian);
  }

  /// The device for requests that are to run on a GPU; null if the model has no kernels for one.
  /// Throws a std::exception that says why none can be used.
  virtual std::shared_ptr<const Gpu> openGpu(NodeRank /*node*/) const { return nullptr; }

  /// The model for the sparse solvers; null if it is too small for them.
  virtual std::shared_ptr<SparseFunction> sparse() const { return nullptr; }

  /// Null if it has none. Bursts freeze them, and so do sweeps that ask for it.
  virtual std::shared_ptr<const Conditions> conditions() const { return nullptr; }

  // For a model that knows its own formulas.

  /// A bound on the round-off in each component of f; empty if it cannot tell.
  virtual std::vector<double> roundOff(double /*t*/, const double* /*u*/) const { return {}; }
  /// Which part of its formula makes component `row` of f NaN or infinite; empty if it cannot tell.
  virtual std::string whyNotFinite(double /*t*/, const double* /*u*/, int /*row*/) const {
    return {};
  }
};

/// Passes every call on, for a class that changes a few.
class ForwardingPropagator : public Propagator {
 public:
  explicit ForwardingPropagator(std::shared_ptr<const Propagator> inner)
      : inner_(std::move(inner)), info_(inner_->info()) {}

  const ModelInfo& info() const override { return info_; }
  void advance(const Scheme& scheme, const Sweep& sweep) const override {
    inner_->advance(scheme, sweep);
  }
  void advanceAdaptively(const Scheme& scheme, const Burst& burst) const override {
    inner_->advanceAdaptively(scheme, burst);
  }
  void linearizeAt(int points, const double* t, const double* u, double* f,
                   double* jacobian) const override {
    inner_->linearizeAt(points, t, u, f, jacobian);
  }
  std::shared_ptr<const Gpu> openGpu(NodeRank node) const override { return inner_->openGpu(node); }
  std::shared_ptr<SparseFunction> sparse() const override { return inner_->sparse(); }
  std::shared_ptr<const Conditions> conditions() const override { return inner_->conditions(); }
  std::vector<double> roundOff(double t, const double* u) const override {
    return inner_->roundOff(t, u);
  }
  std::string whyNotFinite(double t, const double* u, int row) const override {
    return inner_->whyNotFinite(t, u, row);
  }

 protected:
  ModelInfo& ownInfo() { return info_; }

 private:
  std::shared_ptr<const Propagator> inner_;
  ModelInfo info_;
};

}  // namespace TimeSchur::Details

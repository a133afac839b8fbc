#pragma once

#include <optional>
#include <vector>

#include "model/TimeSchur_Work.hpp"
#include "spatial/TimeSchur_DirectSolver.hpp"
#include "spatial/TimeSchur_MatrixCache.hpp"

namespace TimeSchur::Details {

/// Where a field is evaluated. The arrays hold this rank's entries, in `lanes` lanes.
struct FieldPoint {
  double t = 0;  ///< Unless there are `times`.
  const double* x = nullptr;
  const double* xDot = nullptr;  ///< Null for zero.
  double stepSize = 0;
  int stage = 0;
  double rate = 1;  ///< The derivative is this times `xDot`.
  int lanes = 1;
  const double* times = nullptr;  ///< One for each lane.

  double timeOf(int lane) const { return times != nullptr ? times[lane] : t; }
};

/// One lane of a FieldPoint, which owns its values.
struct StagePoint {
  static StagePoint of(const FieldPoint& point, int lane, int size);
  FieldPoint view(double stepSize, int stage) const {
    return {t, x.data(), xDot.data(), stepSize, stage};
  }

  double t = 0;
  std::vector<double> x;
  std::vector<double> xDot;
};

/// What one subdomain's work in space takes, in nanoseconds.
struct SpatialCosts {
  /// Of a model whose solver is not known.
  static SpatialCosts guessed(Index largestPart);

  double product = 0;  ///< With the Jacobian.
  double evaluation = 0;
  double solve = 0;
  double factorization = 0;  ///< The Jacobian included.
  /// Among fieldLanes subdomains; 0 if those gain nothing by going together.
  double laneEvaluation = 0;
  double laneSolve = 0;
  double ownLaneSolve = 0;  ///< If each lane has its own factors.
};

/// F(x_dot, x, t) = 0 on plain arrays, with its matrices and their inverses. Calls are collective
/// in space, and throw on all of those ranks or on none.
class SpatialModel {
 public:
  struct Traits {
    int size = 0;
    bool isExplicit = false;  ///< F = x_dot - f(x, t)
    bool hasConstantMass = false;
    bool isConstant = false;     ///< Its Jacobians never change, or so the user says.
    bool isKnownLinear = false;  ///< That is certain.
  };

  /// A constant model makes each inverse once, and keeps up to `mostStored` of them.
  SpatialModel(Communicator comm, const Traits& traits, Index mostStored);
  virtual ~SpatialModel() = default;

  const Communicator& comm() const { return comm_; }
  const Traits& traits() const { return traits_; }
  int size() const { return traits_.size; }

  /// Whether every matrix and solver made so far can be transposed.
  virtual bool transposes() const { return true; }

  /// Before any other call of a solve: drops what may not hold for it, and finds how a black box
  /// behaves at its start. Throws UnfitModel, and passes on what the model throws.
  virtual void inspect(const FieldPoint& /*start*/) {}
  /// Looks at the matrix at the start. Nothing if the solves are not those of DirectSolver.
  virtual std::optional<SpatialCosts> beginSolve(const FieldPoint& start) = 0;

  /// Runs `action`, which takes a step in each of `segments` lanes, and returns those steps with
  /// its solves and factorizations. Further lanes are padding: copies of the last of those.
  template <class Action>
  Work measure(Index segments, const Action& action) {
    const Work before = work_;
    lanesInUse_ = static_cast<int>(segments);
    action();
    return {segments, work_.solves - before.solves, work_.factorizations - before.factorizations};
  }

  /// `result` is none of the point's arrays.
  virtual void residual(const FieldPoint& point, double* result) = 0;
  /// -F, at a point without x_dot.
  virtual void force(const FieldPoint& point, double* result);

  /// dF/dx_dot and dF/dx, at a point of one lane.
  SpatialOperator mass(const FieldPoint& point);
  SpatialOperator stiffness(const FieldPoint& point);

  /// inv(alpha dF/dx_dot + beta dF/dx), for beta 1, or 0 with alpha 1. Lanes share that of their
  /// middle one. It and its use throw SpatialSolveFailure.
  SpatialInverse inverse(const FieldPoint& point, double alpha, double beta);
  /// The same with a matrix for each lane; nothing unless the solves are direct.
  std::optional<SpatialInverse> inverseByLane(const FieldPoint& point, double alpha, double beta);
  /// The inverse of I x dF/dx_dot + h a x dF/dx, for the coupled stages of `scheme`; nothing
  /// unless the solves are direct and its a has sound eigenvectors.
  std::optional<SpatialInverse> inverseOfStages(const FieldPoint& point, const Scheme& scheme);

  /// For a model whose unknowns each have their own units: how large the terms of a step of
  /// `stepSize` from `x` are, in those units. False for a field, which is measured as a whole.
  virtual bool findTermSizes(double /*stepSize*/, const double* /*x*/, double* /*sizes*/,
                             int /*lanes*/) const {
    return false;
  }

 protected:
  // These take a point of one lane.

  /// alpha dF/dx_dot + beta dF/dx, for one of the two being 1 and the other 0.
  virtual SpatialOperator derivative(const FieldPoint& point, double alpha, double beta) = 0;
  /// That for any alpha, as DirectSolver takes it; nothing if another solver is to be used.
  virtual std::optional<SparseMatrix> wholeMatrix(const FieldPoint& point, double alpha,
                                                  double beta) = 0;
  /// That other solver, watched().
  virtual SpatialInverse ownInverse(const FieldPoint& point, double alpha, double beta);

  /// Counts the solves, and has the ranks agree on a failure.
  SpatialOperator watched(SpatialOperator inverse, int stages);
  int lanesInUse(int lanes) const { return std::clamp(lanesInUse_, 1, lanes); }
  void countFactorization() { ++work_.factorizations; }
  DirectSolver& directSolver(double beta) { return beta == 0 ? ofMass_ : ofSteps_; }
  void dropMatrices();
  void setExplicit(bool isExplicit);

 private:
  /// `make` gets one lane of `point`. What it gives is kept if `isConstant`.
  template <class Make>
  std::optional<SpatialInverse> cached(const FieldPoint& point, const MatrixKey& key,
                                       bool isConstant, const Make& make);

  SpatialOperator identity() const;
  SpatialInverse counted(SpatialInverse inverse, int stages);

  Communicator comm_;
  Traits traits_;
  DirectSolver ofSteps_, ofMass_;
  SpatialOperator mass_, stiffness_;  // if they are constant
  MatrixCache<SpatialInverse> inverses_;
  Work work_;
  int lanesInUse_ = 1;
};

}  // namespace TimeSchur::Details

#pragma once

// The multilevel Schur complement method as Tpetra operators.
//
// Stepping a linear ODE, or the linearization of a nonlinear one, is the system K u = g:
//   u(0) = g(0),   u(j) - Phi(j) u(j - 1) = g(j).
// Vectors are in time order on a contiguous Map, with one block for each time point of a level.

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <memory>
#include <string>
#include <vector>

#include "TimeSchur_Solver.hpp"

namespace TimeSchur {
namespace Details {
class AssembledSystem;
class Coarsening;
class Level;
class PointValues;
class Transfer;
struct Discretization;
}  // namespace Details

/// What the operators share. initialize() makes the Maps, compute() the values, and apply() may
/// then be called any number of times. All three are collective. An operator made from another
/// reads it in compute(), and keeps those values until its own next compute(); so initialize and
/// compute that one first. This class and LevelMatrix are not for users to derive from.
class Operator : public Tpetra::Operator<double> {
 public:
  using map_type = Tpetra::Map<>;
  using vector_type = Tpetra::Vector<double>;
  using multivector_type = Tpetra::MultiVector<double>;

  virtual void initialize() = 0;
  /// Calls initialize() if need be. Throws std::runtime_error on every rank if a step fails at the
  /// point of linearization.
  void compute();
  bool isInitialized() const { return !domain_.is_null(); }
  bool isComputed() const { return isComputed_; }

  Teuchos::RCP<const map_type> getDomainMap() const override;
  Teuchos::RCP<const map_type> getRangeMap() const override;
  bool hasTransposeApply() const override { return true; }

  /// Y = alpha Op(X) + beta Y, for any number of columns. X and Y may be the same.
  void apply(const multivector_type& x, multivector_type& y,
             Teuchos::ETransp mode = Teuchos::NO_TRANS, double alpha = 1,
             double beta = 0) const override;

  std::string description() const override;

 protected:
  explicit Operator(std::string name) : name_(std::move(name)) {}

  void setMaps(const Teuchos::RCP<const map_type>& domain,
               const Teuchos::RCP<const map_type>& range, int blockSize);
  void require(bool condition, const std::string& call, const std::string& first) const;
  int blockSize() const { return blockSize_; }

 private:
  virtual void computeValues() = 0;
  virtual Details::PointValues applyToValues(const Details::PointValues& x,
                                             bool transposed) const = 0;

  std::string name_;
  Teuchos::RCP<const map_type> domain_;
  Teuchos::RCP<const map_type> range_;
  int blockSize_ = 0;
  bool isComputed_ = false;
};

/// The block-bidiagonal matrix K of one level.
class LevelMatrix : public Operator {
 public:
  /// These need initialize().
  int getLevel() const;
  int getNumLevels() const;
  /// The entries for each time point.
  int getBlockSize() const;

 protected:
  using Operator::Operator;

 private:
  friend class SpaceTimeMatrix;
  friend class SchurComplement;
  friend class Details::Transfer;
  friend class Inverse;

  void setLevel(const Details::Level& level, int blockSize);
  Details::Level nextLevel() const;
  const std::shared_ptr<const Details::AssembledSystem>& system() const;
  Details::PointValues applyToValues(const Details::PointValues& x, bool transposed) const override;

  std::shared_ptr<const Details::Level> level_;
  std::shared_ptr<const Details::AssembledSystem> system_;
};

/// K on level 0: the Jacobian of all steps of a model.
class SpaceTimeMatrix final : public LevelMatrix {
 public:
  /// Takes the model and parameters that a Solver takes. Collective; throws InvalidInput.
  template <class Model>
  SpaceTimeMatrix(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Model& model,
                  const Teuchos::ParameterList& parameters)
      : SpaceTimeMatrix(comm, compileKernels(model), parameters) {}

  SpaceTimeMatrix(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, ModelKernels kernels,
                  const Teuchos::ParameterList& parameters);

  void initialize() override;

  /// The trajectory about which the next compute() linearizes; zero if never set, which suits a
  /// linear model. It is copied, from any Map with the domain's global indices. Collective.
  void setTrajectory(const vector_type& trajectory);

  /// The g for which K u = g is the linearized problem from `initialState`. Its solution is the
  /// next Newton iterate, and K trajectory - g is the residual. Needs compute(); collective.
  Teuchos::RCP<vector_type> getRightHandSide(const std::vector<double>& initialState) const;

 private:
  void computeValues() override;

  std::shared_ptr<const Details::Discretization> discretization_;
  std::shared_ptr<Details::PointValues> trajectory_;
  std::shared_ptr<Details::PointValues> offsets_;  // g, but for the initial state
};

/// The matrix of the next level: K_GG - K_GI inv(K_II) K_IG, for the cuts G and the interior I.
/// Like Extension and Restriction, it throws InvalidInput on the coarsest level.
class SchurComplement final : public LevelMatrix {
 public:
  explicit SchurComplement(Teuchos::RCP<const LevelMatrix> fine);
  void initialize() override;

 private:
  void computeValues() override;

  Teuchos::RCP<const LevelMatrix> fine_;
};

namespace Details {

/// An operator between a level and the next.
class Transfer : public Operator {
 public:
  void initialize() override;

 protected:
  Transfer(std::string name, Teuchos::RCP<const LevelMatrix> fine, bool extends);

 private:
  void computeValues() override;
  Details::PointValues applyToValues(const Details::PointValues& x, bool transposed) const override;

  Teuchos::RCP<const LevelMatrix> fine_;
  bool extends_;
  std::shared_ptr<const Details::Coarsening> coarsening_;
};

}  // namespace Details

/// E = [-inv(K_II) K_IG; I]: steps on from the cuts through the interior of each element.
class Extension final : public Details::Transfer {
 public:
  explicit Extension(const Teuchos::RCP<const LevelMatrix>& fine)
      : Transfer("Extension", fine, true) {}
};

/// F = [-K_GI inv(K_II), I]. The Schur complement is F K E, and its right-hand side F g.
class Restriction final : public Details::Transfer {
 public:
  explicit Restriction(const Teuchos::RCP<const LevelMatrix>& fine)
      : Transfer("Restriction", fine, false) {}
};

/// inv(K), by the direct solver through all the levels above K's.
class Inverse final : public Operator {
 public:
  explicit Inverse(Teuchos::RCP<const LevelMatrix> matrix);
  void initialize() override;

 private:
  void computeValues() override;
  Details::PointValues applyToValues(const Details::PointValues& x, bool transposed) const override;

  Teuchos::RCP<const LevelMatrix> matrix_;
  std::shared_ptr<const Details::AssembledSystem> system_;
};

}  // namespace TimeSchur

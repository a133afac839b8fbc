#pragma once

#include <Thyra_ModelEvaluator.hpp>
#include <functional>

#include "Solving.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

namespace TimeSchur::Testing {

/// u' = v - u^3 / 10 and v' = -p u + sin(t) at each of some nodes, with the habits that models
/// written for Tempus have. p is its parameter, 2 by default.
struct Application {
  enum class Vectors { Plain, Blocked };
  enum class Rate {
    Implicit,        ///< A null x_dot asks for the right-hand side.
    OnlyNull,        ///< It takes x_dot, which must be null, and gives no W.
    IgnoredWithOwnW  ///< f is the right-hand side whatever x_dot is, but W is the implicit one.
  };
  using Factory = Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>>;

  Vectors vectors = Vectors::Plain;  ///< One node on Thyra's own vectors, or three on Tpetra's.
  Rate rate = Rate::Implicit;
  bool takesAcceleration = false;
  bool listsUnfilledW = false;
  double wrongFactor = 1;  ///< Of W.
  Factory factory;         ///< If null: LAPACK for plain vectors, and none for blocked ones.
  /// If set, W_prec is offered, and this counts how often it is filled.
  std::shared_ptr<int> preconditioners;
  /// Read by each getNominalValues(). With NaN, p has no nominal value.
  std::shared_ptr<double> p = std::make_shared<double>(2);

  Teuchos::RCP<Thyra::ModelEvaluator<double>> on(const SpaceTimeComm& comm) const;
  /// One node as a small dense model. All nodes start at (1, 0).
  Model dense() const;
};

}  // namespace TimeSchur::Testing

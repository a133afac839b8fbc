// The operators inside a NOX group of your own: Newton's method on a whole trajectory.

#include <NOX_Abstract_Group.H>
#include <NOX_Solver_Factory.H>
#include <NOX_Solver_Generic.H>
#include <NOX_StatusTest_Combo.H>
#include <NOX_StatusTest_MaxIters.H>
#include <NOX_StatusTest_NormF.H>
#include <NOX_Thyra_Vector.H>

#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "TimeSchur.hpp"
#include "TimeSchur_Operators.hpp"

namespace {

using Teuchos::RCP;
using Vector = NOX::Abstract::Vector;

struct Logistic {
  static constexpr int size = 1;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, T* dudt) const {
    dudt[0] = u[0] * (1.0 - u[0]);
  }
};

const std::vector<double> initialState{0.4};

Tpetra::Vector<double>& tpetra(const RCP<Vector>& vector) {
  return *Thyra::TpetraOperatorVectorExtraction<double>::getTpetraVector(
      dynamic_cast<NOX::Thyra::Vector&>(*vector).getThyraRCPVector());
}

class TrajectoryGroup : public NOX::Abstract::Group {
 public:
  TrajectoryGroup(const RCP<TimeSchur::SpaceTimeMatrix>& matrix, const Vector& x)
      : matrix_(matrix), x_(x.clone()), f_(x.clone()), newton_(x.clone()) {}

  // F = K u - g and the Newton step -inv(K) F, with K and g linearized at u.
  ReturnType computeF() override {
    if (isF()) return Ok;
    matrix_->setTrajectory(tpetra(x_));
    matrix_->compute();
    tpetra(f_).assign(*matrix_->getRightHandSide(initialState));
    matrix_->apply(tpetra(x_), tpetra(f_), Teuchos::NO_TRANS, 1, -1);
    TimeSchur::Inverse inverse(matrix_);
    inverse.compute();
    inverse.apply(tpetra(f_), tpetra(newton_), Teuchos::NO_TRANS, -1);
    isCurrent_ = true;
    return Ok;
  }
  ReturnType computeJacobian() override { return computeF(); }
  ReturnType computeNewton(Teuchos::ParameterList& /*parameters*/) override { return computeF(); }

  void setX(const Vector& x) override {
    *x_ = x;
    isCurrent_ = false;
  }
  void computeX(const Group& from, const Vector& direction, double step) override {
    setX(from.getX());
    x_->update(step, direction, 1);
  }
  Group& operator=(const Group& source) override {  // NOLINT(misc-unconventional-assign-operator)
    setX(source.getX());
    *f_ = source.getF();
    *newton_ = source.getNewton();
    isCurrent_ = source.isF();
    return *this;
  }
  RCP<Group> clone(NOX::CopyType /*type*/) const override {
    return Teuchos::rcp(new TrajectoryGroup(matrix_, *x_));
  }

  bool isF() const override { return isCurrent_; }
  double getNormF() const override { return f_->norm(); }
  const Vector& getX() const override { return *x_; }
  const Vector& getF() const override { return *f_; }
  const Vector& getNewton() const override { return *newton_; }
  const Vector& getGradient() const override { return *getGradientPtr(); }
  RCP<const Vector> getXPtr() const override { return x_; }
  RCP<const Vector> getFPtr() const override { return f_; }
  RCP<const Vector> getNewtonPtr() const override { return newton_; }
  RCP<const Vector> getGradientPtr() const override {
    throw std::logic_error("Newton needs no gradient.");
  }

 private:
  RCP<TimeSchur::SpaceTimeMatrix> matrix_;
  RCP<Vector> x_, f_, newton_;
  bool isCurrent_ = false;
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control").set("Final Time", 3.0).set("Number of Time Steps", 1000);
  const auto matrix = Teuchos::rcp(new TimeSchur::SpaceTimeMatrix(comm, Logistic{}, parameters));
  matrix->initialize();

  NOX::Thyra::Vector guess(
      Thyra::createVector(Teuchos::rcp(new Tpetra::Vector<double>(matrix->getDomainMap()))));
  guess.init(initialState[0]);
  const auto tests = Teuchos::rcp(new NOX::StatusTest::Combo(
      NOX::StatusTest::Combo::OR, Teuchos::rcp(new NOX::StatusTest::NormF(1e-14)),
      Teuchos::rcp(new NOX::StatusTest::MaxIters(20))));
  const auto quiet = Teuchos::parameterList();
  quiet->sublist("Printing").set("Output Information", 0);
  const auto nox =
      NOX::Solver::buildSolver(Teuchos::rcp(new TrajectoryGroup(matrix, guess)), tests, quiet);
  const bool converged = nox->solve() == NOX::StatusTest::Converged;
  const double last = nox->getSolutionGroup().getX().norm(Vector::MaxNorm);  // the solution grows

  parameters.sublist("Nonlinear Solver").set("Strategy", "Sequential");
  const double twin =
      TimeSchur::Solver(comm, Logistic{}, parameters).solve(initialState).finalState[0];
  if (comm->getRank() == 0) {
    std::cout << "NOX took " << nox->getNumIterations() << " iterations to u = " << last
              << "; sequential stepping gives " << twin << ".\n";
  }
  return converged && std::abs(last - twin) < 1e-10 ? 0 : 1;
}

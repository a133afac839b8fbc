#pragma once

#include <NOX_Abstract_Group.H>

#include <memory>

#include "nonlinear/TimeSchur_NonlinearProblem.hpp"
#include "nonlinear/TimeSchur_NoxVector.hpp"

namespace TimeSchur::Details {

/// A NonlinearProblem as NOX sees it. A failed evaluation shows as NaN in F, not as an error, so
/// that line searches can back away from it.
class NoxGroup : public NOX::Abstract::Group {
 public:
  using Vector = NOX::Abstract::Vector;

  /// `problem` may be null as long as nothing is computed.
  NoxGroup(NonlinearProblem* problem, const Communicator& comm, const PointValues& x);

  Trial& trial() const { return state_->trial; }

  Group& operator=(const Group& source) override;  // NOLINT(misc-unconventional-assign-operator)
  Teuchos::RCP<Group> clone(NOX::CopyType type) const override;

  void setX(const Vector& y) override;
  void computeX(const Group& group, const Vector& direction, double step) override;
  ReturnType computeF() override;
  ReturnType computeJacobian() override { return computeF(); }
  ReturnType computeGradient() override;
  ReturnType computeNewton(Teuchos::ParameterList& parameters) override;

  ReturnType applyJacobian(const Vector& input, Vector& result) const override;
  ReturnType applyJacobianTranspose(const Vector& input, Vector& result) const override;
  ReturnType applyJacobianInverse(Teuchos::ParameterList& parameters, const Vector& input,
                                  Vector& result) const override;
  /// -inv(J), which turns F into the fixed-point update that Anderson acceleration mixes.
  ReturnType applyRightPreconditioning(bool useTranspose, Teuchos::ParameterList& parameters,
                                       const Vector& input, Vector& result) const override;

  bool isF() const override { return !state_->f.is_null(); }
  bool isJacobian() const override { return isF(); }
  bool isGradient() const override { return !state_->gradient.is_null(); }
  bool isNewton() const override { return !state_->newton.is_null(); }

  const Vector& getX() const override { return *state_->x; }
  const Vector& getF() const override { return *state_->f; }
  double getNormF() const override;
  const Vector& getGradient() const override { return *state_->gradient; }
  const Vector& getNewton() const override { return *state_->newton; }
  Teuchos::RCP<const Vector> getXPtr() const override { return state_->x; }
  Teuchos::RCP<const Vector> getFPtr() const override { return state_->f; }
  Teuchos::RCP<const Vector> getGradientPtr() const override { return state_->gradient; }
  Teuchos::RCP<const Vector> getNewtonPtr() const override { return state_->newton; }

 private:
  /// Shared by the groups that are at the same point.
  struct State {
    Trial trial;
    Teuchos::RCP<const NoxVector> x, f, gradient, newton;
    std::optional<double> normF;
  };
  using Operation = void (LinearSystem::*)(const PointValues&, const PointValues&, Direction) const;

  void moveTo(const PointValues& x);
  Teuchos::RCP<const NoxVector> wrap(const PointValues& values) const;
  ReturnType operate(Operation operation, Direction direction, const Vector& input,
                     Vector& result) const;

  NonlinearProblem* problem_;
  Communicator comm_;
  std::shared_ptr<State> state_;
};

}  // namespace TimeSchur::Details

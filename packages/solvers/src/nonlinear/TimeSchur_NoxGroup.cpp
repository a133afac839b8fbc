#include "nonlinear/TimeSchur_NoxGroup.hpp"

namespace TimeSchur::Details {

NoxGroup::NoxGroup(NonlinearProblem* problem, const Communicator& comm, const PointValues& x)
    : problem_(problem), comm_(comm) {
  moveTo(x);
}

Teuchos::RCP<const NoxVector> NoxGroup::wrap(const PointValues& values) const {
  return Teuchos::rcp(new NoxVector(comm_, values));
}

void NoxGroup::moveTo(const PointValues& x) {
  auto state = std::make_shared<State>();
  state->trial.x = x;
  state->x = wrap(x);
  state_ = state;
}

// NOLINTNEXTLINE(misc-unconventional-assign-operator): NOX's signature
NOX::Abstract::Group& NoxGroup::operator=(const Group& source) {
  state_ = dynamic_cast<const NoxGroup&>(source).state_;
  return *this;
}

Teuchos::RCP<NOX::Abstract::Group> NoxGroup::clone(NOX::CopyType /*type*/) const {
  auto copy = Teuchos::rcp(new NoxGroup(problem_, comm_, trial().x));
  copy->state_ = state_;
  return copy;
}

void NoxGroup::setX(const Vector& y) { moveTo(NoxVector::valuesOf(y)); }

void NoxGroup::computeX(const Group& group, const Vector& direction, double step) {
  const PointValues& from = NoxVector::valuesOf(group.getX());
  const PointValues x = from.sameShape();
  x.assign(1, from, step, NoxVector::valuesOf(direction));
  // The initial state is given, though a gradient would move it.
  x.copyFirst(problem_->givenPoints(), from);
  moveTo(x);
}

NOX::Abstract::Group::ReturnType NoxGroup::computeF() {
  problem_->evaluate(trial());
  if (!isF()) state_->f = wrap(trial().residual);
  return Ok;
}

NOX::Abstract::Group::ReturnType NoxGroup::computeGradient() {
  computeF();
  const PointValues gradient = trial().x.sameShape();
  trial().jacobian->apply(trial().residual, gradient, Direction::Transposed);
  gradient.device().forEach(problem_->givenPoints() * gradient.width(), SetTo{gradient.data(), 0});
  state_->gradient = wrap(gradient);
  return Ok;
}

NOX::Abstract::Group::ReturnType NoxGroup::computeNewton(Teuchos::ParameterList& /*parameters*/) {
  problem_->findUpdate(trial());
  state_->newton = wrap(trial().update);
  return Ok;
}

NOX::Abstract::Group::ReturnType NoxGroup::operate(Operation operation, Direction direction,
                                                   const Vector& input, Vector& result) const {
  if (!trial().jacobian) return BadDependency;
  const PointValues output = trial().x.sameShape();
  (*trial().jacobian.*operation)(NoxVector::valuesOf(input), output, direction);
  result = *wrap(output);
  return Ok;
}

NOX::Abstract::Group::ReturnType NoxGroup::applyJacobian(const Vector& input,
                                                         Vector& result) const {
  return operate(&LinearSystem::apply, Direction::Forward, input, result);
}

NOX::Abstract::Group::ReturnType NoxGroup::applyJacobianTranspose(const Vector& input,
                                                                  Vector& result) const {
  return operate(&LinearSystem::apply, Direction::Transposed, input, result);
}

NOX::Abstract::Group::ReturnType NoxGroup::applyJacobianInverse(
    Teuchos::ParameterList& /*parameters*/, const Vector& input, Vector& result) const {
  return operate(&LinearSystem::solve, Direction::Forward, input, result);
}

NOX::Abstract::Group::ReturnType NoxGroup::applyRightPreconditioning(
    bool useTranspose, Teuchos::ParameterList& /*parameters*/, const Vector& input,
    Vector& result) const {
  const ReturnType status =
      operate(&LinearSystem::solve, useTranspose ? Direction::Transposed : Direction::Forward,
              input, result);
  result.scale(-1);
  return status;
}

double NoxGroup::getNormF() const {
  if (!state_->normF) state_->normF = getF().norm();
  return *state_->normF;
}

}  // namespace TimeSchur::Details

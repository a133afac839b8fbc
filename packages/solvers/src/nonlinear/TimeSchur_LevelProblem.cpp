#include "nonlinear/TimeSchur_LevelProblem.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {

LevelProblem::LevelProblem(ElementMaps& maps, const Window& window, const Integrator& integrator,
                           const NonlinearSettings& settings)
    : maps_(maps),
      window_(window),
      integrator_(integrator),
      settings_(settings),
      usesPicard_(settings.linearization != Linearization::Newton &&
                  integrator.traits().hasPicard) {}

Tangent LevelProblem::nextTangent() const {
  if (!needsJacobian_) return Tangent::None;
  return usesPicard_ ? Tangent::Picard : Tangent::Newton;
}

void LevelProblem::borrowJacobian(std::shared_ptr<const LinearSystem> jacobian) {
  jacobian_ = std::move(jacobian);
  needsJacobian_ = false;
}

void LevelProblem::evaluate(Trial& trial) {
  if (trial.residual.isAllocated()) return;
  if (needsJacobian_) jacobian_ = nullptr;
  const MapValues values = maps_.evaluate(trial.x, nextTangent());
  lastEvaluated_ = trial.x;
  if (values.jacobian) jacobian_ = values.jacobian;
  trial.jacobian = jacobian_;
  trial.hasOwnJacobian = values.jacobian != nullptr;
  trial.residual = values.ends;
  trial.residual.assign(1, trial.x, -1, values.ends);
}

/// Inexact Newton: eta = max(tolerance / (10 update), update / 10), within [1e-12, 1e-2]. The first
/// term meets the stopping test; the second, for nonlinear models, is what the next residual can
/// show.
double LevelProblem::forcingTerm(Trial& trial) {
  const double update = std::min(assessment(trial).update, 1.0);
  const double sufficient = 0.1 * settings_.relativeTolerance / update;
  const double useful = integrator_.traits().isLinear ? 0 : 0.1 * update;
  return std::clamp(std::max(sufficient, useful), 1e-12, 1e-2);
}

void LevelProblem::findUpdate(Trial& trial) {
  if (trial.update.isAllocated()) return;
  assessment(trial);
  if (!trial.jacobian->isIterative()) {
    trial.update = trial.estimate;
    return;
  }
  trial.update = trial.x.sameShape();
  trial.jacobian->solveWithin(forcingTerm(trial), trial.residual, trial.update);
  trial.update.assign(-1, trial.update, 0, trial.update);
}

const Assessment& LevelProblem::assessment(Trial& trial) {
  if (trial.assessment) return *trial.assessment;
  evaluate(trial);
  trial.estimate = trial.x.sameShape();
  trial.jacobian->estimate(trial.residual, trial.estimate);
  trial.estimate.assign(-1, trial.estimate, 0, trial.estimate);
  return trial.assessment.emplace(assess(window_, level(), trial.x, trial.residual, trial.estimate,
                                         {settings_.relativeTolerance, settings_.absoluteTolerance},
                                         integrator_.model().norm()));
}

/// Whether the residual is at round-off. A model may hide round-off from its Jacobian, as exp(u) -
/// 1 does near 0, so a residual that is tiny against the component's past also counts once it no
/// longer falls 10 times an iteration.
bool LevelProblem::cannotImprove(Trial& trial) {
  const double unexplained =
      unexplainedResidual(level(), trial.x, trial.residual, *trial.jacobian,
                          integrator_.magnitudes(), integrator_.traits().size);
  const double last = std::exchange(lastUnexplained_, unexplained);
  const double hidden = integrator_.model().norm().hiddenRoundOff(roundOffOf(level()));
  return unexplained == 0 || (unexplained <= hidden && unexplained >= 0.1 * last && last <= hidden);
}

Index LevelProblem::convergedUpTo(Trial& trial) {
  const Assessment& found = assessment(trial);
  const Index last = level().lastPoint();
  Index upTo = found.accurateUpTo;
  if (settings_.residualTolerance) {
    upTo = found.residual <= *settings_.residualTolerance ? last : std::min(upTo, last - 1);
  }
  isAtRoundOff_ = upTo < last && found.update >= 0.7 * lastUpdate_ && cannotImprove(trial);
  return isAtRoundOff_ ? last : upTo;
}

Index LevelProblem::accept(Trial& trial) {
  const Index upTo = convergedUpTo(trial);
  const Assessment& found = assessment(trial);
  // After an update this small the old Jacobian gains four digits or more an iteration.
  const bool isClose = found.update < 1e-4 && settings_.linearization == Linearization::Newton;
  const bool contracts = trial.hasOwnJacobian || found.update < 1e-2 * lastUpdate_;
  const bool isExact = integrator_.traits().isLinear && !usesPicard_;
  needsJacobian_ = !settings_.reusesJacobian || !(isExact || (isClose && contracts));
  if (settings_.linearization == Linearization::PicardNewton &&
      found.residual < settings_.newtonSwitch) {
    usesPicard_ = false;
  }
  lastUpdate_ = found.update;
  return upTo;
}

PointValues LevelProblem::finish(Trial& trial, bool appliesUpdate) {
  if (!level().comm().all(lastEvaluated_.data() == trial.x.data())) {
    maps_.evaluate(trial.x, Tangent::None);
  }
  if (!appliesUpdate || isAtRoundOff_) return trial.x;
  assessment(trial);
  trial.estimate.assign(1, trial.x, 1, trial.estimate);
  trial.update = {};
  return std::exchange(trial.estimate, {});
}

}  // namespace TimeSchur::Details

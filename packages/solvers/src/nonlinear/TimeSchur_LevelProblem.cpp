#include "TimeSchur_LevelProblem.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {

LevelProblem::LevelProblem(ElementMaps& maps, const Window& window, const Integrator& integrator,
                           const NonlinearSettings& settings)
    : maps_(maps),
      window_(window),
      integrator_(integrator),
      settings_(settings),
      usesPicard_(settings.linearization != Linearization::Newton && integrator.model().hasPicard) {
}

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

void LevelProblem::findUpdate(Trial& trial) {
  if (trial.update.isAllocated()) return;
  evaluate(trial);
  trial.update = trial.x.sameShape();
  trial.jacobian->solve(trial.residual, trial.update, Direction::Forward);
  trial.update.assign(-1, trial.update, 0, trial.update);
}

const Assessment& LevelProblem::assessment(Trial& trial) {
  findUpdate(trial);
  if (!trial.assessment) {
    trial.assessment = assess(window_, level(), trial.x, trial.residual, trial.update,
                              {settings_.relativeTolerance, settings_.absoluteTolerance});
  }
  return *trial.assessment;
}

Index LevelProblem::convergedUpTo(Trial& trial) {
  const Assessment& found = assessment(trial);
  const Index last = level().lastPoint();
  Index upTo = found.accurateUpTo;
  if (settings_.residualTolerance) {
    upTo = found.residual <= *settings_.residualTolerance ? last : std::min(upTo, last - 1);
  }
  restsOnRoundOff_ = false;
  if (upTo < last && found.update >= 0.7 * lastUpdate_) {
    restsOnRoundOff_ = last == roundOffUpTo(level(), trial.x, trial.residual, *trial.jacobian,
                                            integrator_.magnitudes(), integrator_.model().size);
  }
  return restsOnRoundOff_ ? last : upTo;
}

Index LevelProblem::accept(Trial& trial) {
  const Index upTo = convergedUpTo(trial);
  const Assessment& found = assessment(trial);
  // After an update this small the old Jacobian gains four digits or more an iteration.
  const bool isClose = found.update < 1e-4 && settings_.linearization == Linearization::Newton;
  const bool contracts = trial.hasOwnJacobian || found.update < 1e-2 * lastUpdate_;
  const bool isExact = integrator_.model().isLinear && !usesPicard_;
  needsJacobian_ = !settings_.reusesJacobian || !(isExact || (isClose && contracts));
  if (settings_.linearization == Linearization::PicardNewton &&
      found.residual < settings_.newtonSwitch) {
    usesPicard_ = false;
  }
  lastUpdate_ = found.update;
  return upTo;
}

PointValues LevelProblem::finish(Trial& trial, bool appliesUpdate) {
  if (level().comm().min(lastEvaluated_.data() == trial.x.data() ? 1 : 0) == 0) {
    maps_.evaluate(trial.x, Tangent::None);
  }
  if (!appliesUpdate || restsOnRoundOff_) return trial.x;
  findUpdate(trial);
  trial.update.assign(1, trial.x, 1, trial.update);
  return std::exchange(trial.update, {});
}

}  // namespace TimeSchur::Details

#include "TimeSchur_LevelProblem.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {

LevelProblem::LevelProblem(ElementMaps& maps, const Window& window, const Integrator& integrator,
                           const NonlinearSettings& settings)
    : maps_(maps), window_(window), integrator_(integrator), settings_(settings) {}

void LevelProblem::borrowJacobian(std::shared_ptr<const LinearSystem> jacobian) {
  jacobian_ = std::move(jacobian);
  needsJacobian_ = false;
}

void LevelProblem::evaluate(Trial& trial) {
  if (trial.residual.isAllocated()) return;
  if (needsJacobian_) jacobian_ = nullptr;
  const MapValues values =
      maps_.evaluate(trial.x, needsJacobian_ ? Tangent::Newton : Tangent::None);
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

Index LevelProblem::accept(Trial& trial) {
  const Assessment& found = assessment(trial);
  Index convergedUpTo = found.accurateUpTo;
  restsOnRoundOff_ = false;
  if (convergedUpTo < level().lastPoint() && found.update >= 0.7 * lastUpdate_) {
    const Index settledUpTo = roundOffUpTo(level(), trial.x, trial.residual, *trial.jacobian,
                                           integrator_.magnitudes(), integrator_.model().size);
    restsOnRoundOff_ = settledUpTo == level().lastPoint();
    if (restsOnRoundOff_) convergedUpTo = settledUpTo;
  }

  // After an update this small the old Jacobian gains four digits or more an iteration.
  const bool isClose = found.update < 1e-4;
  const bool contracts = trial.hasOwnJacobian || found.update < 1e-2 * lastUpdate_;
  needsJacobian_ = !integrator_.model().isLinear && !(isClose && contracts);
  lastUpdate_ = found.update;
  return convergedUpTo;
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

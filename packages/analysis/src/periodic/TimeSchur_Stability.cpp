#include "periodic/TimeSchur_Stability.hpp"

#include "periodic/TimeSchur_Floquet.hpp"
#include "periodic/TimeSchur_TangentSteps.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

Multipliers::const_iterator nearestToOne(const Multipliers& values) {
  return std::min_element(values.begin(), values.end(), [](const auto& a, const auto& b) {
    return std::abs(a - 1.0) < std::abs(b - 1.0);
  });
}

/// The multipliers without the 1 that an orbit has along itself. Given steps keep that only to
/// their order, and the leading ones of a very unstable orbit may not reach down to it.
Multipliers transverseOf(Floquet& floquet, const PeriodicModel& model) {
  Multipliers others = floquet.multipliers;
  if (!model.periodic().isAutonomous || others.empty() || std::abs(others.back()) > 1.5)
    return others;
  if (std::abs(*nearestToOne(others) - 1.0) > (model.asked().errorControl ? 0.01 : 0.3)) {
    floquet.warning = "The Floquet multipliers are inaccurate, as none is 1; take shorter steps.";
  }
  others.erase(nearestToOne(others));
  return others;
}

Stability stabilityOf(const Multipliers& transverse, double error) {
  const double excess = transverse.empty() ? -1 : std::abs(transverse.front()) - 1;
  if (std::abs(excess) <= error) return Stability::Neutral;
  return excess < 0 ? Stability::Stable : Stability::Unstable;
}

}  // namespace

// Tangents that were wrong may have misled the iteration too, so it goes on with the mended ones.
// Otherwise the shorter steps serve for the multipliers alone.
std::string analyzeSolution(Shooting& shooting, std::vector<double>& x, PeriodicResult& result) {
  PeriodMap& map = shooting.map();
  PeriodicModel& model = map.model();
  const bool wantsMultipliers = model.periodic().multipliers > 0;
  if (map.shot().x.empty()) map.linearizeAt(x);
  result = {map.shot().solve};
  const PeriodicModel::Changes changes = model.changes;
  TangentError error;
  bool missesJumps = false;
  if (model.asked().errorControl && (wantsMultipliers || !model.ownParameters().empty()) &&
      !hasRealModes(map)) {
    if (!map.takesDifferences) error = refineSteps(map);
    missesJumps = tangentsMissJumps(map);
  }
  const bool turnsToDifferences = missesJumps && model.traits().isSmall;
  if (turnsToDifferences) {
    takeDifferences(map);
    error = {};
  }
  if (error.wasCoarse || turnsToDifferences) {
    const Shooting::Verdict verdict = shooting.converge(x);
    if (verdict != Shooting::Verdict::Converged) return shooting.explain(verdict);
    result = {map.shot().solve};
  }

  Floquet floquet = wantsMultipliers ? floquetMultipliers(map) : Floquet();
  if (!error.wasCoarse && !turnsToDifferences) model.changes = changes;
  const Multipliers transverse = transverseOf(floquet, model);
  const double resolution = std::max(floquet.error, 1 / shooting.singularAmplification());
  // A multiplier of 1 makes I - M singular. The singular values of a small model have shown that,
  // but GMRES can converge without meeting the null vector.
  if (!assemblesMonodromy(map) && !shooting.conserves && !transverse.empty() &&
      std::abs(*nearestToOne(transverse) - 1.0) <= resolution)
    return shooting.explain(Shooting::Verdict::NotIsolated);
  if (!error.isSmall()) {
    floquet.warning = R"(The steps are too long for the Floquet multipliers and the derivatives; )"
                      R"(give a shorter "Maximum Time Step".)";
  } else if (missesJumps && !turnsToDifferences) {
    floquet.warning =
        "The model jumps at a condition on the state, which the Floquet multipliers and the "
        "derivatives leave out; let a functor list its conditions, or an event set a variable.";
  }
  appendSentence(result.solve.warning, floquet.warning);
  result.multipliers = floquet.multipliers;
  if (!result.multipliers.empty() && floquet.warning.empty())
    result.stability = stabilityOf(transverse, std::max(resolution, error.relative));
  return {};
}

}  // namespace TimeSchur::Details

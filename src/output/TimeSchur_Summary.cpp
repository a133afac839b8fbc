#include "output/TimeSchur_Summary.hpp"

#include <nlohmann/json.hpp>

#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Driver {
namespace {

using Json = nlohmann::ordered_json;

const char* statusName(Status status) {
  if (status == Status::Converged) return "converged";
  return status == Status::Failed ? "failed" : "invalid input";
}

Json stabilityName(Stability stability) {
  if (stability == Stability::Unknown) return {};
  if (stability == Stability::Neutral) return "neutral";
  return stability == Stability::Stable ? "stable" : "unstable";
}

Json orNull(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

Json byName(const Findings::ByName& values) {
  Json object = Json::object();
  for (const auto& [name, value] : values) object[name] = value;
  return object;
}

}  // namespace

std::string summaryText(const Outcome& outcome, const Result& result, const Problem& problem,
                        const Findings& findings, int ranks) {
  Json summary;
  summary["status"] = statusName(outcome.status);
  summary["message"] = outcome.message;
  summary["final_time"] = result.finalState.empty() ? Json() : Json(result.finalTime);
  summary["final_state"] = result.finalState;
  summary["variables"] = problem.variables;
  summary["outputs"] = problem.outputNames;
  summary["final_outputs"] = problem.finalOutputs(result);
  summary["event_counts"] = Json::object();
  summary["event_times"] = Json::object();
  for (std::size_t k = 0; k < result.eventCounts.size(); ++k) {
    summary["event_counts"][problem.events[k].name] = result.eventCounts[k];
    summary["event_times"][problem.events[k].name] = result.eventTimes[k];
  }
  std::string warning = result.warning;
  for (const auto* list : {&problem.warnings, &findings.warnings}) {
    for (const std::string& own : *list) Details::appendSentence(warning, own);
  }
  summary["warning"] = warning;
  summary["steps"] = result.steps;
  summary["ranks"] = ranks;
  summary["device"] = result.device;
  summary["stepper"] = result.stepper;
  summary["strategy"] = result.strategy;
  summary["strategy_reason"] = result.strategyReason;
  summary["levels"] = result.levels;
  summary["nonlinear_iterations"] = result.nonlinearIterations;
  summary["inner_iterations"] = result.innerIterations;
  summary["linear_iterations"] = result.linearIterations;
  summary["spatial_solves"] = result.spatialSolves;
  summary["critical_path_solves"] = result.criticalPathSolves;
  summary["factorizations"] = result.factorizations;
  summary["windows"] = result.windows;
  summary["sequential_steps"] = result.sequentialSteps;
  summary["total_steps"] = result.totalSteps;
  summary["critical_path_steps"] = result.criticalPathSteps;
  summary["error_estimate"] = orNull(result.errorEstimate);
  summary["simd_width"] = result.simdWidth;
  summary["solve_seconds"] = result.solveSeconds;
  summary["response"] = orNull(findings.response);
  summary["gradient"] = byName(findings.gradient);
  summary["initial_state_gradient"] = findings.initialStateGradient;
  summary["fitted"] = byName(findings.fitted);
  summary["standard_errors"] = byName(findings.standardErrors);
  summary["sum_of_squares"] = orNull(findings.sumOfSquares);
  summary["period"] = orNull(findings.period);
  summary["period_gradient"] = byName(findings.periodGradient);
  summary["floquet_multipliers"] = Json::array();
  for (const std::complex<double>& multiplier : findings.multipliers)
    summary["floquet_multipliers"].push_back({multiplier.real(), multiplier.imag()});
  summary["stability"] = stabilityName(findings.stability);

  // A message may quote a file name or an argument that is not UTF-8.
  return summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace TimeSchur::Driver

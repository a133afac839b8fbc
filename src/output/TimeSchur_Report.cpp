#include "output/TimeSchur_Report.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <string>

#include "TimeSchur_config.h"
#include "output/TimeSchur_ConvergenceTable.hpp"

namespace TimeSchur::Driver {
namespace {

std::string counted(Index count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string rounded(double value, int digits) {
  std::ostringstream text;
  text << std::setprecision(digits) << value;
  return text.str();
}

}  // namespace

void Report::printStart(int ranks) const {
  if (verbosity_ == Verbosity::None) return;
  out_ << "TimeSchur " TIMESCHUR_VERSION_STRING ": " << problem_.name << " on "
       << counted(ranks, "rank") << std::endl;
}

void Report::printResult(const Result& result) const {
  if (verbosity_ == Verbosity::None) return;
  printMethod(result);
  printHistory(result);
  printEnd(result);
  out_.flush();
}

void Report::printTrial(Index restarts, double sumOfSquares) {
  const auto now = std::chrono::steady_clock::now();
  const bool isNews = restarts != shownRestarts_ || now - shownAt_ > std::chrono::seconds(1);
  ++trials_;
  if (verbosity_ != Verbosity::High && (verbosity_ != Verbosity::Medium || !isNews)) return;
  shownRestarts_ = restarts;
  shownAt_ = now;
  out_ << "Fit trial " << trials_ << ": sum of squares " << rounded(sumOfSquares, 8)
       << (restarts > 0 ? ", with " + counted(restarts, "restart") + " from the data" : "")
       << std::endl;
}

void Report::printFindings(const Findings& findings) const {
  if (verbosity_ == Verbosity::None) return;
  if (findings.sumOfSquares)
    out_ << "\nFitted, with a sum of squares of " << rounded(*findings.sumOfSquares, 10) << ":\n";
  for (std::size_t j = 0; j < findings.fitted.size(); ++j) {
    out_ << "  " << findings.fitted[j].first << " = " << rounded(findings.fitted[j].second, 8)
         << " +/- " << rounded(findings.standardErrors[j].second, 2) << '\n';
  }
  if (findings.period) printPeriodic(findings);
  if (findings.response) out_ << "\nResponse R = " << rounded(*findings.response, 12) << '\n';
  for (const auto& [name, slope] : findings.gradient)
    out_ << "  dR/d " << name << " = " << rounded(slope, 12) << '\n';
  const std::vector<double>& byState = findings.initialStateGradient;
  for (std::size_t i = 0; i < shownOf(byState.size()); ++i)
    out_ << "  dR/d initial " << problem_.variables[i] << " = " << rounded(byState[i], 12) << '\n';
  out_.flush();
}

void Report::printPeriodic(const Findings& findings) const {
  out_ << "\nPeriod T = " << rounded(*findings.period, 12) << '\n';
  for (const auto& [name, slope] : findings.periodGradient)
    out_ << "  dT/d " << name << " = " << rounded(slope, 12) << '\n';
  const std::size_t count = findings.multipliers.size();
  if (count > 0)
    out_ << (count < problem_.variables.size() ? "Leading " : "") << "Floquet multipliers:\n";
  for (std::size_t k = 0; k < shownOf(count); ++k) {
    const std::complex<double> value = findings.multipliers[k];
    out_ << "  " << rounded(value.real(), 8);
    if (value.imag() != 0) {
      out_ << (value.imag() > 0 ? " + " : " - ") << rounded(std::abs(value.imag()), 8)
           << "i, of modulus " << rounded(std::abs(value), 8);
    }
    out_ << '\n';
  }
  if (findings.stability == Stability::Unknown) return;
  out_ << "The periodic solution is "
       << (findings.stability == Stability::Stable ? "stable.\n"
           : findings.stability == Stability::Unstable
               ? "unstable.\n"
               : "neutrally stable, as far as its accuracy tells.\n");
}

std::size_t Report::shownOf(std::size_t variables) const {
  constexpr std::size_t screenful = 20;
  return verbosity_ == Verbosity::High ? variables : std::min(variables, screenful);
}

void Report::printMethod(const Result& result) const {
  out_ << "Stepper     " << result.stepper << '\n';
  out_ << "Strategy    " << result.strategy << '\n';
  if (!result.strategyReason.empty()) out_ << "Reason      " << result.strategyReason << '\n';
  if (result.device != "CPU") out_ << "Device      " << result.device << '\n';
  out_ << "Steps       " << result.steps << '\n';
  if (!result.levels.empty()) {
    out_ << "Levels      " << result.levels.front();
    for (std::size_t k = 1; k < result.levels.size(); ++k) out_ << " > " << result.levels[k];
    out_ << '\n';
  }
  for (std::size_t k = 0; k < result.innerIterations.size(); ++k)
    out_ << "Inner       " << counted(result.innerIterations[k], "iteration") << " on level "
         << k + 1 << '\n';
  if (result.errorEstimate)
    out_ << "Local error " << rounded(*result.errorEstimate, 2)
         << " of the tolerance at most, by estimate\n";
  out_ << "SIMD width  " << result.simdWidth << '\n';
}

void Report::printHistory(const Result& result) const {
  if (verbosity_ == Verbosity::Low || result.history.empty()) return;
  out_ << '\n';
  if (verbosity_ == Verbosity::High)
    printWholeHistory(out_, result.history);
  else
    printShortHistory(out_, result.history);
}

void Report::printEnd(const Result& result) const {
  constexpr int stateDigits = 12;

  out_ << '\n'
       << (result.converged ? "Final" : "Last converged")
       << " state, at t = " << rounded(result.finalTime, stateDigits) << ":\n";
  const std::size_t size =
      problem_.writesState || verbosity_ == Verbosity::High ? result.finalState.size() : 0;
  const std::size_t shown = shownOf(size);
  for (std::size_t i = 0; i < shown; ++i)
    out_ << "  " << problem_.variables[i] << " = " << rounded(result.finalState[i], stateDigits)
         << '\n';
  if (shown < size) out_ << "  ...  (" << size - shown << " more)\n";
  const std::vector<double> outputs = problem_.finalOutputs(result);
  for (std::size_t i = 0; i < outputs.size(); ++i)
    out_ << "  " << problem_.outputNames[i] << " = " << rounded(outputs[i], stateDigits) << '\n';
  for (std::size_t k = 0; k < result.eventCounts.size(); ++k) {
    out_ << "Event " << problem_.events[k].name << " fired "
         << counted(result.eventCounts[k], "time");
    if (result.eventCounts[k] > 0)
      out_ << ", first at t = " << rounded(result.eventTimes[k].front(), stateDigits);
    out_ << (result.eventCounts[k] > 0 && problem_.events[k].stops ? ", and stopped the run.\n"
                                                                   : ".\n");
  }
  out_ << (result.converged ? "Converged in " : "Stopped after ") << rounded(result.solveSeconds, 3)
       << " s: " << counted(result.windows, "window") << ", "
       << counted(result.nonlinearIterations, "nonlinear iteration");
  if (result.linearIterations > 0)
    out_ << ", " << counted(result.linearIterations, "Krylov iteration");
  if (result.sequentialSteps > 0)
    out_ << ", " << counted(result.sequentialSteps, "sequential step");
  out_ << ".\n";
}

}  // namespace TimeSchur::Driver

#pragma once

#include "Contender.hpp"
#include "TimeSchur_Result.hpp"

namespace TimeSchur::Benchmarks {

inline Answer answerOf(const Result& result) {
  if (!result.converged) return {{}, {}, {{"failure", result.message}}};
  return {result.finalState,
          {{"steps", result.steps},
           {"total steps", result.totalSteps},
           {"critical steps", result.criticalPathSteps},
           {"sequential steps", result.sequentialSteps},
           {"solves", result.spatialSolves},
           {"critical solves", result.criticalPathSolves},
           {"factorizations", result.factorizations},
           {"windows", result.windows},
           {"iterations", result.nonlinearIterations},
           {"vector width", result.simdWidth}},
          {{"strategy", result.strategy},
           {"reason", result.strategyReason},
           {"device", result.device}}};
}

}  // namespace TimeSchur::Benchmarks

// Solves one model with the kernels of two instruction sets, and compares with its exact solution.

#include <Tpetra_Core.hpp>
#include <cmath>
#include <iostream>

#include "Kernels.hpp"
#include "TimeSchur_Solver.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const double end = 2;
  const double exact = 1 / (1 + 3 * std::exp(std::cos(end) - 1));

  bool passed = true;
  for (const Kernels& kernels : {baselineKernels(), nativeKernels()}) {
    for (const char* strategy : {"Newton-Schur", "Nonlinear Schur"}) {
      Teuchos::ParameterList parameters;
      parameters.sublist("Time Step Control")
          .set("Final Time", end)
          .set("Number of Time Steps", 20000);
      parameters.sublist("Nonlinear Solver").set("Strategy", strategy);
      const TimeSchur::Result result =
          TimeSchur::Solver(Tpetra::getDefaultComm(), kernels.compiled, parameters).solve({0.25});

      const double error = std::abs(result.finalState[0] - exact);
      const int width = result.simdWidth;
      std::cout << strategy << ": vectors of " << width << ", expected " << kernels.vectorWidth
                << "; error " << error << '\n';
      passed = passed && result.converged && result.sequentialSteps == 0 && error < 1e-4 &&
               width == kernels.vectorWidth;
    }
  }
  return passed ? 0 : 1;
}

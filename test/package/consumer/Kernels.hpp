#pragma once

#include <TimeSchur_Solver.hpp>

#include "Logistic.hpp"

/// The model's kernels as one file compiled them, and the vector width that its flags ask for.
struct Kernels {
  TimeSchur::ModelKernels compiled;
  int vectorWidth;
};

Kernels baselineKernels();
Kernels nativeKernels();

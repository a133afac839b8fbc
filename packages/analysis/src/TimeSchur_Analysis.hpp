#pragma once

// Everything that a program needs for the gradients and periodic solutions of its own functor.

#include "TimeSchur.hpp"
#include "TimeSchur_PeriodicSolver.hpp"
#include "TimeSchur_Response.hpp"
#include "parametric/TimeSchur_ParametricFunctor.hpp"

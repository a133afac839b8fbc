#pragma once

// Everything that a program needs for the gradients of its own functor.

#include "TimeSchur.hpp"
#include "TimeSchur_Response.hpp"
#include "parametric/TimeSchur_ParametricFunctor.hpp"

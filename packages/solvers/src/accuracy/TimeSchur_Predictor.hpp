#pragma once

// A rough solution, the initial guess, by large steps of Method::Predictor. Every rank in time
// takes the same ones. Their number depends on the dynamics, not on the grid.

#include "model/TimeSchur_Integrator.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// TimeModel::predict() for a model that has an ErrorModel: `budget` tries at a pair of steps, none
/// of them shorter than two of the grid's.
void predictByLargeSteps(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
                         Path& path);

/// The same from `state` at time `t` towards the final time, under error control, with `budget`
/// tries at a single step. Collective.
Path predictWithoutGrid(Integrator& integrator, const Settings& settings, double t,
                        const double* state, Index budget);

}  // namespace TimeSchur::Details

#pragma once

// Everything that a program with its own model needs.

#include "TimeSchur_Deck.hpp"
#include "TimeSchur_Select.hpp"
#include "TimeSchur_Solver.hpp"
#include "TimeSchur_Table.hpp"
#include "TimeSchur_TableFile.hpp"
#include "TimeSchur_config.h"
#include "engine/TimeSchur_ModelPropagator.hpp"

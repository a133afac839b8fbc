#pragma once

#include <memory>
#include <vector>

#include "expressions/TimeSchur_Modes.hpp"
#include "problems/TimeSchur_Formulas.hpp"
#include "sparse/TimeSchur_SparseFunction.hpp"

namespace TimeSchur::Driver {

/// The right-hand sides `results` for the sparse solvers, with `modes` to freeze unless that is
/// null. A constant Jacobian alone does not show that they are linear, since a jump has the slope
/// zero. Throws InvalidInput.
std::shared_ptr<Details::SparseFunction> interpretSparse(
    Formulas& formulas, const std::vector<Expressions::NodeId>& results,
    const Expressions::Modes* modes, bool isLinear);

}  // namespace TimeSchur::Driver

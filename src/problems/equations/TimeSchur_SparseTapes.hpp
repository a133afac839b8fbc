#pragma once

#include <memory>
#include <vector>

#include "TimeSchur_Table.hpp"
#include "expressions/TimeSchur_Derivatives.hpp"
#include "sparse/TimeSchur_SparseFunction.hpp"

namespace TimeSchur::Driver {

/// The right-hand sides `results` for the sparse solvers, with their `slopes` as the Jacobian.
/// Constant slopes alone do not show that they are linear, since a jump has the slope zero.
std::shared_ptr<Details::SparseFunction> interpretSparse(
    const Expressions::Graph& graph, const std::vector<Expressions::NodeId>& results,
    const std::vector<Expressions::Slope>& slopes, const std::vector<Table>& inputs, bool isLinear);

}  // namespace TimeSchur::Driver

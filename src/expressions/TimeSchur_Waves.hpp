#pragma once

#include <functional>

#include "expressions/TimeSchur_HostFunction.hpp"

namespace TimeSchur::Expressions {

/// The period of a sinusoid in t because of which `results` do not repeat after `span`, near
/// `state`; nothing if there is none. One that a condition turns off at either end does not count.
std::optional<double> periodCutShort(
    Graph& graph, const std::vector<NodeId>& results,
    const std::function<HostFunction(const std::vector<NodeId>&)>& compile, double from,
    double span, std::vector<double> state);

}  // namespace TimeSchur::Expressions

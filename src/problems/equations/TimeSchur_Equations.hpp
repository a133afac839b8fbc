#pragma once

#include "problems/TimeSchur_Formulas.hpp"

namespace TimeSchur::Driver {

/// Adds the keys that only typed-in equations use to a deck's "Problem" list.
void defineEquations(Details::ListBuilder problem);

/// The equations in a validated "Problem" list. Throws InvalidInput.
Problem readEquations(const ProblemSource& source);
/// The same with one more unknown, the integral of `integrand`, unless that is empty.
Problem readEquationsWithIntegral(const ProblemSource& source, const std::string& integrand);

// Parts of that list.
std::vector<Expressions::NodeId> readRightHandSides(const Teuchos::ParameterList& problem,
                                                    const std::vector<std::string>& variables,
                                                    Formulas& formulas);
/// By rows; empty for the identity.
std::vector<double> readMassMatrix(const Teuchos::ParameterList& problem, std::size_t size);
/// The same as nodes of `formulas`, with a last row and column of the identity if `integrals` is 1.
std::vector<Expressions::NodeId> readMassNodes(const Teuchos::ParameterList& problem,
                                               std::size_t size, std::size_t integrals,
                                               Formulas& formulas);

}  // namespace TimeSchur::Driver

#pragma once

#include <NOX_Solver_Generic.H>
#include <NOX_StatusTest_Generic.H>

#include "nonlinear/TimeSchur_NoxGroup.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// Whether the user's "Status Tests" can say "converged", and so replace the stopping test.
bool hasOwnConvergenceTest(const Teuchos::ParameterList& nox);

/// The user's "NOX" list with what the linearization needs. `damped` adds a line search, unless the
/// list has one.
Teuchos::ParameterList noxListFor(const NonlinearSettings& settings, bool damped);

/// A NOX solver from the user's "NOX" list, silent unless that asks for output. It stops when the
/// list's status tests or `test` say so.
Teuchos::RCP<NOX::Solver::Generic> buildNoxSolver(Teuchos::ParameterList nox,
                                                  const Teuchos::RCP<NoxGroup>& group,
                                                  Teuchos::RCP<NOX::StatusTest::Generic> test,
                                                  const Communicator& comm);

/// Throws InvalidInput, on every rank, if NOX does not accept the list. Collective.
void checkNoxList(const Teuchos::ParameterList& nox, const Communicator& comm);

}  // namespace TimeSchur::Details

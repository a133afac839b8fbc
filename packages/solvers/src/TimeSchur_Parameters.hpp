#pragma once

#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>

namespace TimeSchur {

/// Every parameter of the solver and the operators, with its default, help text and validator.
/// Integers are held as long long, though an int is accepted, and a number that is not set as a
/// word such as "Automatic".
Teuchos::RCP<const Teuchos::ParameterList> getValidParameters();

}  // namespace TimeSchur

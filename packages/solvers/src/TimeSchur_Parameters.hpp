#pragma once

#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>

namespace TimeSchur {

/// Every parameter of the solver and the operators, with its default, help text and validator.
Teuchos::RCP<const Teuchos::ParameterList> getValidParameters();

}  // namespace TimeSchur

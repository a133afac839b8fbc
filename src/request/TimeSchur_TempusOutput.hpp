#pragma once

#include <Teuchos_ParameterList.hpp>

namespace TimeSchur::Driver {

/// Sets the rows of the trajectory in `deck`, which is validated, by the `keys` of a Tempus list,
/// unless its "Output" chooses them. Throws InvalidInput.
void takeTempusOutput(const Teuchos::ParameterList& keys, Teuchos::ParameterList& deck);

}  // namespace TimeSchur::Driver

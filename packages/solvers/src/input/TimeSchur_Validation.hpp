#pragma once

#include <Teuchos_ParameterList.hpp>

namespace TimeSchur::Details {

/// `given` with the names, spellings and types of `valid` (made by a ListBuilder), and with every
/// missing entry and sublist at its default. Throws InvalidInput naming the key and the cause.
Teuchos::ParameterList validated(const Teuchos::ParameterList& given,
                                 const Teuchos::ParameterList& valid);

}  // namespace TimeSchur::Details

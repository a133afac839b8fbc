#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace TimeSchur::Details {

/// What a "Tempus" sublist asks for beyond "Time Step Control" and "Stepper".
struct TempusExtras {
  std::string warning;  ///< Names the keys that have no effect here; empty if there are none.
  Teuchos::ParameterList output;  ///< Its keys that begin with "Output", if `takesOutput`.
};

/// Replaces the "Tempus" sublist of `parameters`, if there is one, by the "Time Step Control" and
/// "Stepper" that mean the same. Throws InvalidInput for what would change the answer.
TempusExtras translateTempus(Teuchos::ParameterList& parameters, bool takesOutput);

}  // namespace TimeSchur::Details

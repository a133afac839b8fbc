#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <string>

#include "TimeSchur_CommandLine.hpp"
#include "TimeSchur_OutputOptions.hpp"
#include "TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// The solver's valid parameters, and the lists "Problem" and "Output".
Teuchos::ParameterList validDeck();

/// A deck with the command line applied to it, split among those who use it.
struct Input {
  Problem problem;
  Teuchos::ParameterList solverParameters;
  OutputOptions output;
};

/// Collective over `comm`. Throws InvalidInput on every rank.
Input readInput(const CommandLine& line, const Teuchos::Comm<int>& comm);

}  // namespace TimeSchur::Driver

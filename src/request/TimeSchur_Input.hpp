#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <map>
#include <string>

#include "TimeSchur_Solver.hpp"
#include "output/TimeSchur_OutputOptions.hpp"
#include "problems/TimeSchur_Problem.hpp"
#include "request/TimeSchur_CommandLine.hpp"

namespace TimeSchur::Driver {

/// The solver's valid parameters, and the driver's own lists.
Teuchos::ParameterList validDeck();

/// A deck with the command line applied to it, split among those who use it.
struct Input {
  Problem problem;
  Teuchos::ParameterList solverParameters;
  OutputOptions output;
  Teuchos::ParameterList deck;     ///< All of it, validated.
  Teuchos::ParameterList written;  ///< The same before that, with its constant expressions.
  Teuchos::RCP<const Teuchos::Comm<int>> comm;
  std::map<int, double> fittedStart =
      {};  ///< Entries of the initial state that a fit has replaced.
};

/// Collective over `comm`. Throws InvalidInput on every rank.
Input readInput(const CommandLine& line, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

/// The tables, matrices and measurements that the deck reads. A name may be empty.
std::vector<std::string> dataFilesOf(const Input& input);

/// Throws InvalidInput if an output time lies outside the span of `solver`.
void checkOutputTimes(const OutputOptions& output, const Solver& solver);

/// Takes those times out instead. Returns a warning if there are any.
std::string dropTimesOutside(const Solver& solver, OutputOptions& output);

/// The deck with every default filled in and its file names absolute, so that it runs anywhere.
Teuchos::ParameterList deckAsUsed(const Input& input, const Solver& solver);

}  // namespace TimeSchur::Driver

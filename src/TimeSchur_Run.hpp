#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

#include "TimeSchur_Team.hpp"
#include "request/TimeSchur_CommandLine.hpp"

namespace TimeSchur::Driver {

/// Reads and solves the deck, and writes the output and the summary. Collective over `comm`, whose
/// ranks are those of `team`. After SIGINT or SIGTERM it may end the process and not return.
Outcome runDeck(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Team& team,
                const CommandLine& line);

}  // namespace TimeSchur::Driver

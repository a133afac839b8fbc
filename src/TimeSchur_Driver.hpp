#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <string>
#include <vector>

namespace TimeSchur::Driver {

/// Does what the command line asks (`arguments` leaves out the program's name) and returns the exit
/// status, the same on every rank. Collective over `comm`, an MPI communicator.
int run(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
        const std::vector<std::string>& arguments);

}  // namespace TimeSchur::Driver

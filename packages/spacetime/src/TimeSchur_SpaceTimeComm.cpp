#include "TimeSchur_SpaceTimeComm.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur {

SpaceTimeComm::SpaceTimeComm(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, int ranksInSpace)
    : all_(comm) {
  if (comm.is_null()) throw InvalidInput("The communicator is null.");
  if (ranksInSpace < 1 || comm->getSize() % ranksInSpace != 0) {
    throw InvalidInput(Details::text("\"Ranks in Space\" is ", ranksInSpace,
                                     ", which does not divide the number of ranks, ",
                                     comm->getSize(), "."));
  }
  const int rank = comm->getRank();
  space_ = comm->split(rank / ranksInSpace, rank);
  time_ = comm->split(rank % ranksInSpace, rank);
}

}  // namespace TimeSchur

#include <Tpetra_Core.hpp>
#include <csignal>

#include "TimeSchur_Driver.hpp"

int main(int argc, char** argv) {
  // A closed pipe or a file-size limit should fail the write, not kill one rank without a word.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  // Kokkos acts on options such as --help, so it sees only the program's name.
  int nameCount = 1;
  char* name[] = {argv[0], nullptr};
  char** nameOnly = name;
  const Tpetra::ScopeGuard scope(&nameCount, &nameOnly);

  return TimeSchur::Driver::run(Tpetra::getDefaultComm(), {argv + 1, argv + argc});
}

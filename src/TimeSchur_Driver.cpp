#include "TimeSchur_Driver.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <iostream>

#include "TimeSchur_Run.hpp"
#include "TimeSchur_config.h"
#include "decks/TimeSchur_YamlWriter.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "request/TimeSchur_Input.hpp"

namespace TimeSchur::Driver {
namespace {

constexpr std::string_view referenceHeading = R"(# Parameters

Every key of a deck, as `timeschur --list-parameters` prints them. A `Solver` takes the same list without "Problem",
"Output", "Response", "Sensitivity", "Fit" and "Periodic". Keys and choices may be in any letter case.

)";

std::string information(const CommandLine& line,
                        const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  if (line.help) return std::string(usage());
  if (line.version) return "timeschur " TIMESCHUR_VERSION_STRING "\n";
  if (line.listParameters) {
    return std::string(referenceHeading) + Details::parameterReference(validDeck());
  }
  const Input input = readInput(line, comm);
  const auto solver = input.problem.makeSolver(comm, input.solverParameters);
  checkOutputTimes(input.output, *solver);
  return Details::yamlText(deckAsUsed(input, *solver));
}

void print(const std::string& text, const Team& team) {
  team.onRoot([&] {
    if (!(std::cout << text).flush()) throw std::runtime_error("Cannot write to standard output.");
  });
}

}  // namespace

int run(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
        const std::vector<std::string>& arguments) {
  const Team team(Teuchos::getRawMpiComm(*comm));
  const CommandLine line = parseCommandLine(arguments);
  const bool onlyInforms =
      line.help || line.version || line.listParameters || (line.printDeck && line.mistake.empty());
  const Outcome outcome = onlyInforms ? attempt([&] { print(information(line, comm), team); })
                                      : runDeck(comm, team, line);
  if (team.isRoot()) printFailure(outcome);
  // The launcher may kill the root, message unsaid, as soon as another rank exits with an error.
  team.meet();
  return static_cast<int>(outcome.status);
}

}  // namespace TimeSchur::Driver

#include "TimeSchur_Input.hpp"

#include <filesystem>

#include "TimeSchur_Deck.hpp"
#include "TimeSchur_ListBuilder.hpp"
#include "TimeSchur_Parameters.hpp"
#include "TimeSchur_Validation.hpp"

namespace TimeSchur::Driver {
namespace {

void defineOutput(Details::ListBuilder output) {
  output.text("File", "",
              "The CSV file for the trajectory, relative to the deck. None is written if empty.");
  output.integer("Output Index Interval", 1LL, Details::Range::atLeast(1),
                 "Steps between rows of the trajectory. The first and last points are always "
                 "written.");
  output.choice("Verbosity", {"Medium", "None", "Low", "High"},
                "What the terminal shows: Low leaves out the convergence table, Medium shortens "
                "a long one, High prints every iterate. Errors are always shown.");
}

Verbosity verbosityNamed(const std::string& name) {
  if (name == "None") return Verbosity::None;
  if (name == "Low") return Verbosity::Low;
  return name == "High" ? Verbosity::High : Verbosity::Medium;
}

// Finds the files that keys name: beside the deck, unless the name came from --set.
class FileKeys {
 public:
  FileKeys(const CommandLine& line, const Teuchos::ParameterList& deck,
           const Teuchos::ParameterList& valid)
      : deck_(deck), directory_(std::filesystem::path(line.deck).parent_path()) {
    for (const auto& assignment : line.overrides)
      Details::applyOverride(overridden_, assignment, valid);
    overridden_ = Details::validated(overridden_, valid);
  }

  std::string path(const std::string& list, const std::string& key) const {
    const auto& name = deck_.sublist(list).get<std::string>(key);
    const bool fromDeck = overridden_.sublist(list).get<std::string>(key) != name;
    return fromDeck ? (directory_ / name).string() : name;
  }

 private:
  const Teuchos::ParameterList& deck_;
  std::filesystem::path directory_;
  Teuchos::ParameterList overridden_;
};

OutputOptions outputOptions(const CommandLine& line, const Teuchos::ParameterList& output,
                            const FileKeys& files) {
  return {line.output.empty() ? files.path("Output", "File") : line.output,
          output.get<long long>("Output Index Interval"),
          verbosityNamed(output.get<std::string>("Verbosity"))};
}

}  // namespace

Teuchos::ParameterList validDeck() {
  Teuchos::ParameterList valid = *getValidParameters();
  Details::ListBuilder builder(valid);
  defineProblem(builder.sublist("Problem", "The equations and their initial state."));
  defineOutput(builder.sublist("Output", "What the driver writes."));
  return valid;
}

Input readInput(const CommandLine& line, const Teuchos::Comm<int>& comm) {
  const Teuchos::ParameterList valid = validDeck();
  Teuchos::ParameterList given = readDeck(line.deck, comm);
  for (const auto& assignment : line.overrides) Details::applyOverride(given, assignment, valid);
  const Teuchos::ParameterList deck = Details::validated(given, valid);

  Input input{makeProblem(deck.sublist("Problem")), deck,
              outputOptions(line, deck.sublist("Output"), FileKeys(line, deck, valid))};
  input.solverParameters.remove("Problem");
  input.solverParameters.remove("Output");
  return input;
}

}  // namespace TimeSchur::Driver

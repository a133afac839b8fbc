#include "request/TimeSchur_Input.hpp"

#include <algorithm>
#include <filesystem>

#include "TimeSchur_Deck.hpp"
#include "TimeSchur_Parameters.hpp"
#include "decks/TimeSchur_Override.hpp"
#include "lists/TimeSchur_ExpressionKeys.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "output/TimeSchur_OutputFile.hpp"
#include "periodic/TimeSchur_PeriodicSettings.hpp"
#include "problems/TimeSchur_Formulas.hpp"
#include "request/TimeSchur_AnalysisKeys.hpp"
#include "request/TimeSchur_Constants.hpp"
#include "request/TimeSchur_TempusOutput.hpp"
#include "settings/TimeSchur_TempusList.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

void defineOutput(Details::ListBuilder output) {
  output.text("File", "",
              "The file for the trajectory, relative to the deck: for NumPy if it ends in .npy, "
              "and otherwise CSV. None is written if empty.");
  output.integer("Output Index Interval", 1LL, Details::Range::atLeast(1),
                 "Steps between rows of the trajectory. The first and last points are always "
                 "written.");
  output.reals("Output Time List", {},
               "The times of the rows, in place of the interval. They need not be grid points.");
  output.text("Plot File", "",
              "An .svg file for a picture of the trajectory and the convergence history.");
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
    for (const auto& assignment : line.overrides) {
      // An expression names no file, and is not valid without the deck's parameters.
      const std::string key = assignment.substr(0, assignment.find('='));
      if (Details::expressionsAt(key) != Details::Takes::Nothing) continue;
      Details::applyOverride(overridden_, assignment, valid);
    }
    overridden_ = Details::validated(overridden_, valid);
  }

  /// `lists` lead from the root to `key`.
  std::string path(const std::vector<std::string>& lists, const std::string& key) const {
    const Teuchos::ParameterList *own = &deck_, *overridden = &overridden_;
    for (const std::string& list : lists) {
      own = &own->sublist(list);
      const std::string* spelt =
          overridden != nullptr ? Details::findKey(*overridden, list) : nullptr;
      overridden = spelt != nullptr ? &overridden->sublist(*spelt) : nullptr;
    }
    const auto& name = own->get<std::string>(key);
    const bool fromDeck = overridden == nullptr || overridden->get<std::string>(key) != name;
    return fromDeck && !name.empty() ? (directory_ / name).string() : name;
  }

 private:
  const Teuchos::ParameterList& deck_;
  std::filesystem::path directory_;
  Teuchos::ParameterList overridden_;
};

OutputOptions outputOptions(const CommandLine& line, const Teuchos::ParameterList& output,
                            const FileKeys& files) {
  OutputOptions options{line.output.empty() ? files.path({"Output"}, "File") : line.output,
                        files.path({"Output"}, "Plot File"),
                        output.get<long long>("Output Index Interval"),
                        output.get<Teuchos::Array<double>>("Output Time List").toVector(),
                        verbosityNamed(output.get<std::string>("Verbosity"))};
  std::vector<double>& times = options.times;
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  if (!options.plotFile.empty() && !hasExtension(options.plotFile, ".svg")) {
    throw InvalidInput(
        "Output/Plot File: " + Details::inQuotes(output.get<std::string>("Plot File")) +
        " does not end in .svg; plots are SVG, which any browser shows");
  }
  return options;
}

std::string absolutePath(const std::string& path) {
  return path.empty() ? path : std::filesystem::absolute(path).string();
}

}  // namespace

Teuchos::ParameterList validDeck() {
  Teuchos::ParameterList valid = *getValidParameters();
  Details::ListBuilder builder(valid);
  defineProblem(builder.sublist("Problem", "The equations and their initial state."));
  Details::ListBuilder(valid.sublist("Time Step Control"))
      .text("Time Origin", "",
            "In a deck, the date of t = 0 in all dated files; their earliest if empty.");
  defineOutput(builder.sublist("Output", "What the driver writes."));
  defineResponse(builder);
  defineFit(
      builder.sublist("Fit", "Finds the parameters that match measurements, by least squares."));
  definePeriodic(builder);
  return valid;
}

Input readInput(const CommandLine& line, const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  const Teuchos::ParameterList valid = validDeck();
  Teuchos::ParameterList given = readDeck(line.deck, *comm);
  for (const auto& assignment : line.overrides) Details::applyOverride(given, assignment, valid);
  const Details::TempusExtras tempus = Details::translateTempus(given, true);
  const Teuchos::ParameterList written = given;
  evaluateConstants(given);
  Teuchos::ParameterList deck = Details::validated(given, valid);
  takeTempusOutput(tempus.output, deck);

  const FileKeys files(line, deck, valid);
  const ProblemSource source{deck,
                             comm,
                             [&](const std::string& key) { return files.path({"Problem"}, key); },
                             [&](const std::string& name) {
                               return files.path({"Problem", "Inputs", name}, "File");
                             },
                             nullptr,
                             files.path({"Fit"}, "File")};
  Input input{makeProblem(source),
              deck,
              outputOptions(line, deck.sublist("Output"), files),
              deck,
              written,
              comm};
  for (const std::string& warning : input.problem.formulas->inputs().warnings())
    input.problem.warnings.push_back(warning);
  if (!tempus.warning.empty()) input.problem.warnings.push_back(tempus.warning);
  for (const auto& item : deck.sublist("Problem")) {
    if (item.first.find(" File") == std::string::npos) continue;
    input.deck.sublist("Problem").set(item.first, absolutePath(source.pathOf(item.first)));
  }
  for (const auto& item : deck.sublist("Problem").sublist("Inputs"))
    input.deck.sublist("Problem")
        .sublist("Inputs")
        .sublist(item.first)
        .set("File", absolutePath(source.inputPath(item.first)));
  input.deck.sublist("Fit").set("File", absolutePath(source.fitPath));
  for (const char* own : {"Problem", "Output", "Response", "Sensitivity", "Fit", "Periodic"})
    input.solverParameters.remove(own);
  input.solverParameters.sublist("Time Step Control").remove("Time Origin");
  return input;
}

std::vector<std::string> dataFilesOf(const Input& input) {
  const Teuchos::ParameterList& problem = input.deck.sublist("Problem");
  std::vector<std::string> files{input.deck.sublist("Fit").get<std::string>("File")};
  for (const auto& item : problem) {
    if (item.first.find(" File") != std::string::npos)
      files.push_back(problem.get<std::string>(item.first));
  }
  for (const auto& item : problem.sublist("Inputs"))
    files.push_back(problem.sublist("Inputs").sublist(item.first).get<std::string>("File"));
  return files;
}

void checkOutputTimes(const OutputOptions& output, const Solver& solver) {
  using Details::formatReal;
  for (const double time : output.times) {
    if (time >= std::min(solver.getInitialTime(), solver.getFinalTime()) &&
        time <= std::max(solver.getInitialTime(), solver.getFinalTime()))
      continue;
    throw InvalidInput("Output/Output Time List: " + formatReal(time) +
                       " is outside the time span; give times from " +
                       formatReal(solver.getInitialTime()) + " to " +
                       formatReal(solver.getFinalTime()));
  }
}

std::string dropTimesOutside(const Solver& solver, OutputOptions& output) {
  std::vector<double>& times = output.times;
  const auto kept = std::remove_if(times.begin(), times.end(), [&](double time) {
    return time < solver.getInitialTime() || time > solver.getFinalTime();
  });
  if (kept == times.end()) return {};
  times.erase(kept, times.end());
  return "The period ends at t = " + Details::formatReal(solver.getFinalTime()) +
         R"(, so the rest of the "Output Time List" has no rows.)";
}

Teuchos::ParameterList deckAsUsed(const Input& input, const Solver& solver) {
  Teuchos::ParameterList deck;
  Teuchos::ParameterList& problem = deck.sublist("Problem") = input.deck.sublist("Problem");
  if (!input.problem.ownInitialState)
    problem.set("Initial State", Teuchos::Array<double>(input.problem.initialState));
  for (const auto& [name, value] : input.problem.parameters) {
    problem.sublist("Parameters").set(name, value);
  }
  if (!input.deck.sublist("Sensitivity").get<Teuchos::Array<std::string>>("Parameters").empty() ||
      !input.deck.sublist("Fit").get<std::string>("File").empty())
    restoreExpressions(input.written.sublist(*Details::findKey(input.written, "Problem")), problem,
                       "Problem");
  deck.setParameters(solver.getParameterList());
  deck.sublist("Time Step Control")
      .setEntry("Time Origin", input.deck.sublist("Time Step Control").getEntry("Time Origin"));
  Teuchos::ParameterList& output = deck.sublist("Output") = input.deck.sublist("Output");
  output.set("File", absolutePath(input.output.file));
  output.set("Plot File", absolutePath(input.output.plotFile));
  for (const char* own : {"Response", "Sensitivity", "Fit", "Periodic"})
    deck.sublist(own) = input.deck.sublist(own);
  return deck;
}

}  // namespace TimeSchur::Driver

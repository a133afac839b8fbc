#include "request/TimeSchur_CommandLine.hpp"

#include <filesystem>
#include <optional>
#include <utility>

#include "output/TimeSchur_OutputFile.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

constexpr std::string_view usageText = R"(Usage: [mpirun -np P] timeschur DECK [OPTION]...

Solves the ODE that DECK, a Teuchos ParameterList in XML or YAML, describes.

  --input DECK            another way to name the deck
  --set "List/Key=value"  override or add one key of the deck; may be repeated
  --output FILE           write the trajectory as CSV, or for NumPy if FILE ends in .npy
  --summary FILE          write a summary as JSON, whatever the exit status
  --device auto|cpu|gpu   where the subdomains are solved; auto takes a GPU where it wins
  --timers                print where the time went
  --print-deck            print the deck with its defaults filled in, and do not solve it
  --list-parameters       print every key of a deck, with its default
  --version               print the version
  -h, --help              print this text

Options take both "--name value" and "--name=value".
Exit status: 0 solved, 1 the solve or its output failed, 2 invalid input.
)";

bool namedLikeDeck(const std::filesystem::path& path) {
  const auto extension = path.extension();
  return extension == ".xml" || extension == ".yaml" || extension == ".yml";
}

std::string didYouMean(const std::string& name) {
  const auto nearest = Details::nearestName(
      name, {"--input", "--set", "--summary", "--output", "--device", "--timers", "--print-deck",
             "--list-parameters", "--version", "--help"});
  return nearest ? " Did you mean " + *nearest + "?" : "";
}

class Parser {
 public:
  explicit Parser(const std::vector<std::string>& arguments)
      : next_(arguments.begin()), end_(arguments.end()) {}

  CommandLine parse() {
    while (next_ != end_) {
      const std::string& argument = *next_++;
      if (argument.size() > 1 && argument.front() == '-')
        readOption(argument);
      else
        setDeck(argument);
    }
    protectDeck();
    if (line_.printDeck && !line_.summary.empty())
      refuse("The option --print-deck solves nothing, so it does not go with --summary.");
    if (line_.deck.empty()) refuse("No deck was given.");
    return line_;
  }

 private:
  struct Option {
    std::string name;
    std::optional<std::string> attached;  // The text after '='.
  };

  void readOption(const std::string& argument) {
    const auto equals = argument.find('=');
    Option option{argument.substr(0, equals), std::nullopt};
    if (equals != std::string::npos) option.attached = argument.substr(equals + 1);

    if (option.name == "--input")
      setDeck(value(option));
    else if (option.name == "--set")
      line_.overrides.push_back(value(option));
    else if (option.name == "--summary")
      line_.summary = value(option);
    else if (option.name == "--output")
      line_.output = value(option);
    else if (option.name == "--device")
      setDevice(value(option));
    else if (option.name == "--timers")
      line_.timers = flag(option);
    else if (option.name == "--print-deck")
      line_.printDeck = flag(option);
    else if (option.name == "--list-parameters")
      line_.listParameters = flag(option);
    else if (option.name == "--version")
      line_.version = flag(option);
    else if (option.name == "--help" || option.name == "-h")
      line_.help = flag(option);
    else
      refuse("There is no option " + option.name + "." + didYouMean(option.name));
  }

  std::string value(const Option& option) {
    std::string text = option.attached.value_or("");
    if (!option.attached && next_ != end_ && next_->rfind("--", 0) != 0) text = *next_++;
    if (text.empty()) refuse("The option " + option.name + " needs a value.");
    return text;
  }

  bool flag(const Option& option) {
    if (option.attached) refuse("The option " + option.name + " takes no value.");
    return !option.attached;
  }

  void setDevice(const std::string& given) {
    const std::string name = Details::folded(given);
    if (name != "auto" && name != "cpu" && name != "gpu")
      return refuse("The option --device takes auto, cpu or gpu, not \"" + given + "\".");
    line_.overrides.push_back("Hierarchy/Device=" + (name == "auto" ? "Automatic" : name));
  }

  void setDeck(const std::string& path) {
    if (line_.deck.empty())
      line_.deck = path;
    else
      refuse("Two decks were given, \"" + line_.deck + "\" and \"" + path + "\".");
  }

  // The summary is written even after a mistake, so "--summary deck.xml", with the summary's own
  // name forgotten, would destroy the deck.
  void protectDeck() {
    if (!namedLikeDeck(line_.summary) && !sameOutputFile(line_.summary, line_.deck)) return;
    refuse("The option --summary needs the name of a JSON file, not of a deck such as \"" +
           std::exchange(line_.summary, "") + "\".");
  }

  void refuse(const std::string& reason) {
    if (line_.mistake.empty()) line_.mistake = reason + " See timeschur --help.";
  }

  std::vector<std::string>::const_iterator next_;
  std::vector<std::string>::const_iterator end_;
  CommandLine line_;
};

}  // namespace

CommandLine parseCommandLine(const std::vector<std::string>& arguments) {
  return Parser(arguments).parse();
}

std::string_view usage() { return usageText; }

}  // namespace TimeSchur::Driver

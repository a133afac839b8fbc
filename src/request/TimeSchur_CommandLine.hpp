#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace TimeSchur::Driver {

/// What the command line says. A file that it does not name is an empty string.
struct CommandLine {
  std::string deck;
  std::vector<std::string> overrides;  ///< The values of --set, in order.
  std::string summary;
  std::string output;
  bool help = false;
  bool version = false;
  bool listParameters = false;
  bool printDeck = false;
  bool timers = false;

  /// The first mistake, if any. Parsing goes on past it, so that the summary can report it.
  std::string mistake;
};

CommandLine parseCommandLine(const std::vector<std::string>& arguments);

/// The text of --help.
std::string_view usage();

}  // namespace TimeSchur::Driver

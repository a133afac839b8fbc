#pragma once

#include <exception>
#include <locale>
#include <sstream>
#include <string>

namespace TimeSchur::Details {

/// The parts, streamed one after the other.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(10);
  (stream << ... << parts);
  return stream.str();
}

/// Adds `sentence`, which may be empty, to the end of `message`.
inline void appendSentence(std::string& message, const std::string& sentence) {
  message += (message.empty() || sentence.empty() ? "" : " ") + sentence;
}

/// Trilinos's exceptions open with a file, a line and the failed test, which tell a user nothing.
inline std::string withoutPreamble(std::string message) {
  const std::size_t test = message.find("Throw test that evaluated to true");
  if (test != std::string::npos) message.erase(0, message.find("\n\n", test));
  std::istringstream words(message);
  std::string line;
  for (std::string word; words >> word;) line += (line.empty() ? "" : " ") + word;
  return line;
}

/// Runs `action`. Returns what it threw as a message that is never empty, or else an empty string.
template <class Action>
std::string messageOf(const Action& action) {
  std::string message;
  try {
    action();
    return message;
  } catch (const std::exception& error) {
    message = error.what();
  } catch (const char* error) {
    message = error;
  } catch (...) {
    message.clear();
  }
  return message.empty() ? "an exception without a message" : message;
}

}  // namespace TimeSchur::Details

#include "common/process/shell_words.hpp"

#include <utility>

#include "common/errors/errors.hpp"

namespace fedsim {
namespace {

constexpr std::string_view kPlainToShells =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:,+@";

std::string shell_word(const std::string& word) {
  if (!word.empty() && word.find_first_not_of(kPlainToShells) == std::string::npos) {
    return word;
  }
  std::string quoted = "'";
  for (const char letter : word) {
    // Even between quotes, csh heeds ! and fish heeds a backslash.
    if (letter == '\'' || letter == '!' || letter == '\\') {
      quoted += {'\'', '\\', letter, '\''};
    } else {
      quoted += letter;
    }
  }
  return quoted + '\'';
}

}  // namespace

std::string shell_command(const std::vector<std::string>& words) {
  std::string command;
  for (const std::string& word : words) {
    command.append(command.empty() ? "" : " ").append(shell_word(word));
  }
  return command;
}

std::vector<std::string> split_shell_words(std::string_view line) {
  std::vector<std::string> words;
  bool is_in_word = false;
  char quote = '\0';
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char letter = line[at];
    if (quote == '\0' && (letter == ' ' || letter == '\t')) {
      is_in_word = false;
      continue;
    }
    if (!std::exchange(is_in_word, true)) {
      if (letter == '#') {
        break;
      }
      words.emplace_back();
    }
    const bool escapes =
        letter == '\\' && at + 1 < line.size() &&
        (quote == '\0' || (quote == '"' && (line[at + 1] == '"' || line[at + 1] == '\\')));
    if (escapes) {
      words.back() += line[++at];
    } else if (quote == '\0' && (letter == '\'' || letter == '"')) {
      quote = letter;
    } else if (letter == quote) {
      quote = '\0';
    } else {
      words.back() += letter;
    }
  }
  if (quote != '\0') {
    throw InputError(std::string("a ") + quote + " is not closed");
  }
  return words;
}

}  // namespace fedsim

#include "coordinator/cli/command_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <iostream>

#include "common/process/shell_words.hpp"
#include "common/text/suggest.hpp"
#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/help/help.hpp"
#include "coordinator/experiment/options/arguments.hpp"
#include "coordinator/wording/messages.hpp"

namespace fedsim {
namespace {

constexpr int kExitFailed = 1;
constexpr int kExitBadInput = 2;

void exit_as_interrupted(int /*signal*/) {
  constexpr std::string_view kMessage = "fedsim: interrupted\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  _exit(kExitFailed);
}

/// Outside an InterruptScope there is nothing to clean up, so even a long library call can be cut
/// short.
void exit_at_once_on_interrupt() {
  std::signal(SIGINT, exit_as_interrupted);
  std::signal(SIGTERM, exit_as_interrupted);
}

bool asks_for_help(const std::string& word) {
  return word == "--help" || word == "-h";
}

std::vector<std::string> last_words_of(std::span<const Command> commands) {
  std::vector<std::string> words;
  std::ranges::transform(commands, std::back_inserter(words), &Command::last_word);
  return words;
}

std::string suggest_command(std::span<const Command> commands, const std::string& word) {
  const std::vector<std::string> known = last_words_of(commands);
  return did_you_mean(word, std::vector<std::string_view>(known.begin(), known.end()));
}

const Command& find_command(std::span<const Command> commands, const std::string& word) {
  if (const auto found = std::ranges::find(commands, word, &Command::name);
      found != commands.end()) {
    return *found;
  }
  std::string hint = suggest_command(commands, word);
  if (std::error_code error; hint.empty() && std::filesystem::is_regular_file(word, error)) {
    hint = "; to simulate that file: " + shell_command({"fedsim", "run", word, "--out", "results"});
  }
  throw InputError("unknown command '" + word + "'" +
                   (hint.empty() ? "; see 'fedsim --help'" : hint));
}

std::string list_kinds(const Command& command) {
  return fmt::format("one of {}", fmt::join(last_words_of(command.kinds), ", "));
}

const Command& find_kind(const Command& command, const std::string& word) {
  const auto found = std::ranges::find(command.kinds, word, &Command::last_word);
  if (found == command.kinds.end()) {
    throw InputError(fmt::format("{}: '{}' is not {}{}", command.name, word, list_kinds(command),
                                 suggest_command(command.kinds, word)));
  }
  return *found;
}

void execute_command(const Command& command, std::span<const std::string> words) {
  if (!command.kinds.empty() && !words.empty() && !words.front().starts_with('-')) {
    execute_command(find_kind(command, words.front()), words.subspan(1));
  } else if (std::any_of(words.begin(), std::ranges::find(words, "--"), asks_for_help)) {
    print_help(command, std::cout);
  } else if (!command.kinds.empty()) {
    throw InputError(fmt::format("'{}' must be followed by {}", command.name, list_kinds(command)));
  } else {
    command.action(Arguments(command, words));
  }
}

int dispatch_words(std::span<const std::string> words) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) {
    print_overview(commands, std::cerr);
    return kExitBadInput;
  }
  const std::string& first = words.front();
  if (first == "--version" || first == "version") {
    std::cout << "fedsim " FEDSIM_VERSION "\n";
  } else if (first == "help" && words.size() > 1 && !asks_for_help(words[1])) {
    std::vector<std::string> question(words.begin() + 1, words.end());
    question.emplace_back("--help");
    return dispatch_words(question);
  } else if (first == "help" || asks_for_help(first)) {
    print_overview(commands, std::cout);
  } else {
    // Ctrl-C reaches the workers too, and their coordinator speaks for them.
    if (first != "worker") {
      exit_at_once_on_interrupt();
    }
    execute_command(find_command(commands, first), words.subspan(1));
  }
  return 0;
}

}  // namespace

std::vector<Command> all_commands() {
  return {init_command(),   run_command(),        compare_command(),   tune_command(),
          sweep_command(),  report_command(),     check_command(),     generate_command(),
          export_command(), partition_command(),  sync_cost_command(), conform_command(),
          worker_command(), completion_command(), man_page_command()};
}

int run_command_line(std::span<const std::string> words) {
  // A file that outgrows the user's limit is then a failed write like any other.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const int status = dispatch_words(words);
    if (!std::cout.flush()) {
      throw RunError("cannot write to standard output");
    }
    return status;
  } catch (const InputError& error) {
    Messages::error(error.what());
    return kExitBadInput;
  } catch (const std::bad_alloc&) {
    Messages::error("out of memory");
  } catch (const std::exception& error) {
    Messages::error(error.what());
  }
  return kExitFailed;
}

}  // namespace fedsim

#include "coordinator/cli/command_line.hpp"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <iostream>

#include "common/text/suggest.hpp"
#include "coordinator/cli/arguments.hpp"
#include "coordinator/cli/help.hpp"
#include "coordinator/cli/messages.hpp"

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

/// `prefix` is what the commands' names have before `word`, and `noun` is what they are called.
const Command& find_command(std::span<const Command> commands, const std::string& prefix,
                            const std::string& word, const std::string& noun) {
  std::vector<std::string_view> known;
  for (const Command& command : commands) {
    if (command.name == prefix + word) {
      return command;
    }
    known.push_back(std::string_view(command.name).substr(prefix.size()));
  }
  const std::string hint = did_you_mean(word, known);
  throw InputError("unknown " + noun + " '" + word + "'" +
                   (hint.empty() ? "; see 'fedsim " + prefix + "--help'" : hint));
}

void execute_command(const Command& command, std::span<const std::string> words) {
  if (!command.kinds.empty() && !words.empty() && !words.front().starts_with('-')) {
    execute_command(find_command(command.kinds, command.name + " ", words.front(), "kind"),
                    words.subspan(1));
  } else if (std::any_of(words.begin(), std::ranges::find(words, "--"), asks_for_help)) {
    print_help(command, std::cout);
  } else if (!command.kinds.empty()) {
    throw InputError("name the kind first; see 'fedsim " + command.name + " --help'");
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
  if (first == "--version") {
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
    execute_command(find_command(commands, "", first, "command"), words.subspan(1));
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

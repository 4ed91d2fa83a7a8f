#include <iostream>

#include "coordinator/cli/commands.hpp"
#include "coordinator/cli/help/completion.hpp"
#include "coordinator/cli/help/man_page.hpp"

namespace fedsim {
namespace {

Command completion_command_for(const std::string& shell,
                               void (*print)(std::span<const Command>, std::ostream&)) {
  return {.name = "completion " + shell,
          .summary = "Print the completion script for " + shell,
          .usages = {""},
          .description = "It completes commands, options, their choices and paths.",
          .examples = {"source <(fedsim completion " + shell + ")"},
          .action = [print](const Arguments&) { print(all_commands(), std::cout); }};
}

}  // namespace

Command completion_command() {
  return {.name = "completion",
          .summary = "Print a completion script for bash or zsh",
          .usages = {"SHELL"},
          .description = "An installed fedsim has both in place already.",
          .examples = {"fedsim completion bash > fedsim.bash"},
          .kinds = {completion_command_for("bash", print_bash_completion),
                    completion_command_for("zsh", print_zsh_completion)}};
}

Command man_page_command() {
  return {.name = "man-page",
          .summary = "Print the manual page",
          .usages = {""},
          .description = "It is in roff, and holds the help of every command.",
          .examples = {"fedsim man-page | man -l -"},
          .action = [](const Arguments&) { print_man_page(all_commands(), std::cout); }};
}

}  // namespace fedsim

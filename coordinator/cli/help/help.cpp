#include "coordinator/cli/help/help.hpp"

#include <fmt/core.h>

#include <ostream>
#include <sstream>
#include <utility>

namespace fedsim {
namespace {

constexpr std::size_t kHelpWidth = 80;
constexpr std::size_t kOptionColumn = 28;
constexpr std::size_t kCommandColumn = 14;

/// Prints `term`, and `text` in a column beside it.
void print_wrapped(std::string term, const std::string& text, std::size_t column,
                   std::ostream& out) {
  std::string line = std::move(term);
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (line.size() + word.size() >= kHelpWidth) {
      out << std::exchange(line, "") << '\n';
    }
    line.resize(std::max(column, line.empty() ? 0 : line.size() + 1), ' ');
    line += word;
  }
  out << line << '\n';
}

void print_summaries(std::span<const Command> commands, std::ostream& out) {
  for (const Command& command : commands) {
    print_wrapped("  " + command.last_word(), command.summary, kCommandColumn, out);
  }
}

}  // namespace

void print_overview(std::span<const Command> commands, std::ostream& out) {
  out << kProgramSummary
      << "\n\nUsage:\n"
         "  fedsim COMMAND [options]\n"
         "  fedsim COMMAND --help\n"
         "  fedsim --version\n"
         "\nCommands:\n";
  print_summaries(commands, out);
  out << "\nExamples:\n"
         "  fedsim init\n"
         "  fedsim run scenario.yaml --out results\n"
         "  fedsim compare backbone.graphml --domains 4 --out comparison\n"
         "\nExit status: "
      << kExitStatusSummary << '\n';
}

void print_help(const Command& command, std::ostream& out) {
  out << "Usage:\n";
  for (const std::string& usage : command.usages) {
    out << fmt::format("  fedsim {}{}{}\n", command.name, usage.empty() ? "" : " ", usage);
  }
  out << '\n';
  print_wrapped("", command.summary + ". " + command.description, 0, out);
  if (!command.kinds.empty()) {
    out << "\nKinds:\n";
    print_summaries(command.kinds, out);
  }
  for (const OptionGroup& group : command.groups) {
    out << '\n' << group.title << ":\n";
    for (const CommandOption& option : group.options) {
      print_wrapped(fmt::format("  --{} {}", option.name, option.value_name), option.help,
                    kOptionColumn, out);
    }
  }
  out << "\nExamples:\n";
  for (const std::string& example : command.examples) {
    out << "  " << example << '\n';
  }
}

}  // namespace fedsim

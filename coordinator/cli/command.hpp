#pragma once

#include <functional>
#include <string>
#include <vector>

namespace fedsim {

class Arguments;

struct CommandOption {
  std::string name;        // Without the leading dashes.
  std::string value_name;  // Empty for a switch.
  std::string help;
  bool repeats = false;
};

struct OptionGroup {
  std::string title;
  std::vector<CommandOption> options;
};

/// A command's grammar, its help, and what it does.
struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> usages;  // What follows the name.
  std::string description;
  std::size_t min_operands = 0;
  std::size_t max_operands = 0;
  std::vector<OptionGroup> groups;
  /// Options that a user might expect of it, and why it does not have them.
  std::vector<std::string> refused_options;
  std::string refusal_reason;
  std::vector<std::string> examples;
  std::function<void(const Arguments&)> action;
  /// Chosen by the first operand. Their names start with this command's, as in `generate campus`.
  std::vector<Command> kinds;
};

[[nodiscard]] Command run_command();
[[nodiscard]] Command compare_command();
[[nodiscard]] Command sweep_command();
[[nodiscard]] Command report_command();
[[nodiscard]] Command check_command();
[[nodiscard]] Command generate_command();
[[nodiscard]] Command export_command();
[[nodiscard]] Command partition_command();
[[nodiscard]] Command sync_cost_command();
[[nodiscard]] Command worker_command();

}  // namespace fedsim

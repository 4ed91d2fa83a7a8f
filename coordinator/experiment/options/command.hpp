#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace fedsim {

class Arguments;

struct CommandOption {
  std::string name;        // Without the leading dashes.
  std::string value_name;  // Empty for a switch.
  std::string help;
  bool repeats = false;
  /// For completion, beside the lower-case words of a `value_name` such as `T|auto`.
  std::vector<std::string> choices;

  bool operator==(const CommandOption&) const = default;
};

struct OptionGroup {
  std::string title;
  std::vector<CommandOption> options;

  bool operator==(const OptionGroup&) const = default;
};

/// A command's grammar, its help, and what it does.
struct Command {
  static constexpr std::size_t kAnyNumber = SIZE_MAX;

  std::string name;
  std::string summary;
  std::vector<std::string> usages;  // What follows the name.
  std::string description;
  std::size_t min_operands = 0;
  std::size_t max_operands = 0;
  std::vector<OptionGroup> groups;
  /// Options that a user might expect of it, and why it does not have them.
  std::map<std::string, std::string> refused_options;
  std::vector<std::string> examples;
  std::function<void(const Arguments&)> action;
  /// Chosen by the first operand. Their names start with this command's, as in `generate campus`.
  std::vector<Command> kinds;

  [[nodiscard]] std::string last_word() const { return name.substr(name.rfind(' ') + 1); }
  [[nodiscard]] std::vector<CommandOption> options() const {
    std::vector<CommandOption> all;
    for (const OptionGroup& group : groups) {
      all.insert(all.end(), group.options.begin(), group.options.end());
    }
    return all;
  }
};

}  // namespace fedsim

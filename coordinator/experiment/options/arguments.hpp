#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/errors/errors.hpp"
#include "common/units/time.hpp"
#include "coordinator/experiment/options/command.hpp"

namespace fedsim {

/// The words after a command's name, checked against its grammar. All throws InputError.
class Arguments {
 public:
  Arguments(const Command& command, std::span<const std::string> words);

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  [[nodiscard]] bool has(const std::string& option) const { return values_.contains(option); }
  [[nodiscard]] std::vector<std::string> all(const std::string& option) const;
  [[nodiscard]] std::optional<std::string> text(const std::string& option) const;
  [[nodiscard]] std::string required(const std::string& option) const;
  [[nodiscard]] std::optional<unsigned> count(const std::string& option, unsigned least) const;
  [[nodiscard]] std::optional<Time> positive_time(const std::string& option) const;
  /// The position of the option's value among the `choices`.
  [[nodiscard]] std::optional<std::size_t> choice(
      const std::string& option, const std::vector<std::string_view>& choices) const;
  /// Refuses every other option, for the given reason.
  void allow_only(const std::vector<std::string_view>& options, std::string_view reason) const;

  /// Reads the option's value, and names the option in any InputError of `parse`.
  template <class Parse>
  [[nodiscard]] auto parsed(const std::string& option, Parse parse) const
      -> std::optional<decltype(parse(std::string()))> {
    const auto value = text(option);
    try {
      return value ? std::optional(parse(*value)) : std::nullopt;
    } catch (const InputError& error) {
      throw InputError("--" + option + ": " + error.what());
    }
  }

 private:
  void add_option(const CommandOption& option, const std::string& value);

  std::string usage_;  // For the end of a message.
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace fedsim

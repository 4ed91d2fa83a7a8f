#include "coordinator/experiment/options/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>

#include "common/text/suggest.hpp"
#include "common/units/quantities.hpp"

namespace fedsim {
namespace {

namespace po = boost::program_options;

constexpr unsigned kMaxOptionCount = 1'000'000;

std::vector<po::option> split_into_options(const std::vector<CommandOption>& options,
                                           std::span<const std::string> words) {
  po::options_description grammar;
  for (const CommandOption& option : options) {
    if (option.value_name.empty()) {
      grammar.add_options()(option.name.c_str(), "");
    } else {
      grammar.add_options()(option.name.c_str(), po::value<std::string>(), "");
    }
  }
  try {
    // Guessed prefixes would break whenever an option is added.
    return po::command_line_parser({words.begin(), words.end()})
        .options(grammar)
        .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
        .allow_unregistered()
        .run()
        .options;
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
}

[[noreturn]] void refuse_option(const Command& command, const std::string& word) {
  const std::string given = word.substr(0, word.find('='));
  const std::string name = given.substr(std::min(given.find_first_not_of('-'), given.size()));
  if (const auto reason = command.refused_options.find(name);
      reason != command.refused_options.end()) {
    throw InputError(
        fmt::format("{} does not work with '{}': {}", given, command.name, reason->second));
  }
  std::vector<std::string> known;
  for (const CommandOption& option : command.options()) {
    known.push_back("--" + option.name);
  }
  const std::string hint =
      did_you_mean("--" + name, std::vector<std::string_view>(known.begin(), known.end()));
  throw InputError(fmt::format("unknown option '{}'{}", given,
                               hint.empty() ? "; see 'fedsim " + command.name + " --help'" : hint));
}

}  // namespace

Arguments::Arguments(const Command& command, std::span<const std::string> words)
    : usage_("; usage: fedsim " + command.name + " " + command.usages.front()) {
  const auto options = command.options();
  for (const po::option& found : split_into_options(options, words)) {
    if (found.position_key >= 0) {
      operands_.push_back(found.value.front());
    } else if (found.unregistered) {
      refuse_option(command, found.original_tokens.front());
    } else {
      add_option(*std::ranges::find(options, found.string_key, &CommandOption::name),
                 found.value.empty() ? "" : found.value.front());
    }
  }
  if (operands_.size() < command.min_operands) {
    throw InputError("an argument is missing" + usage_);
  }
  if (operands_.size() > command.max_operands) {
    throw InputError("unexpected argument '" + operands_[command.max_operands] + "'" + usage_);
  }
}

void Arguments::add_option(const CommandOption& option, const std::string& value) {
  // The parser takes the next word as the value even if that is an option.
  if (!option.value_name.empty() && (value.empty() || value.starts_with("--"))) {
    throw InputError(fmt::format("--{} needs a value: {}", option.name, option.value_name));
  }
  auto& values = values_[option.name];
  if (!option.repeats && !values.empty() && values.front() != value) {
    throw InputError(fmt::format("--{} is given twice, as '{}' and as '{}'", option.name,
                                 values.front(), value));
  }
  values.push_back(value);
}

std::vector<std::string> Arguments::all(const std::string& option) const {
  return has(option) ? values_.at(option) : std::vector<std::string>();
}

std::optional<std::string> Arguments::text(const std::string& option) const {
  return has(option) ? std::optional(values_.at(option).front()) : std::nullopt;
}

std::string Arguments::required(const std::string& option) const {
  if (!has(option)) {
    throw InputError("--" + option + " is required" + usage_);
  }
  return *text(option);
}

std::optional<unsigned> Arguments::count(const std::string& option, unsigned least) const {
  return parsed(option, [&](const std::string& value) {
    const auto number = parse_count(value);
    if (number < least || number > kMaxOptionCount) {
      throw InputError(fmt::format("must be from {} to {}", least, kMaxOptionCount));
    }
    return static_cast<unsigned>(number);
  });
}

std::optional<Time> Arguments::positive_time(const std::string& option) const {
  return parsed(option, [](const std::string& value) {
    const Time time = parse_time(value);
    if (time <= Time{}) {
      throw InputError("must be above 0");
    }
    return time;
  });
}

std::optional<std::size_t> Arguments::choice(const std::string& option,
                                             const std::vector<std::string_view>& choices) const {
  return parsed(option, [&](const std::string& value) {
    const auto found = std::ranges::find(choices, value);
    if (found != choices.end()) {
      return static_cast<std::size_t>(found - choices.begin());
    }
    throw InputError(fmt::format("'{}' is not one of {}{}", value, fmt::join(choices, ", "),
                                 did_you_mean(value, choices)));
  });
}

void Arguments::allow_only(const std::vector<std::string_view>& options,
                           std::string_view reason) const {
  for (const auto& [name, values] : values_) {
    if (std::ranges::count(options, name) == 0) {
      throw InputError(fmt::format("--{} does not apply: {}", name, reason));
    }
  }
}

}  // namespace fedsim

#include "scenarios/generate/generator_settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/errors/errors.hpp"
#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/units/quantities.hpp"

namespace fedsim {
namespace {

template <class Value>
Value parse_setting(const std::string& name, std::string_view text,
                    Value (*parse)(std::string_view)) {
  try {
    return parse(text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--{}: {}", name, error.what()));
  }
}

template <class Value>
Value setting_within(const std::string& name, Value value, Value least, Value most) {
  if (value < least || value > most) {
    throw InputError(fmt::format("--{}: must be from {} to {}, not {}", name, least, most, value));
  }
  return value;
}

}  // namespace

void check_generated_size(double nodes, double links) {
  if (nodes > kMaxGeneratedNodes || links > kMaxGeneratedLinks) {
    throw InputError(fmt::format(
        "the network would have {:.10g} nodes and {:.10g} links; the limits are {} and {}", nodes,
        links, kMaxGeneratedNodes, kMaxGeneratedLinks));
  }
}

std::string GeneratorSettings::choice(const std::string& name,
                                      std::initializer_list<std::string_view> choices) const {
  std::string chosen = lower_case(text(name));
  if (std::ranges::find(choices, chosen) == choices.end()) {
    std::string listed;
    for (const std::string_view one : choices) {
      listed.append(listed.empty() ? "" : ", ").append(one);
    }
    throw InputError(
        fmt::format("--{}: '{}' is not one of {}", name, printable(text(name)), listed));
  }
  return chosen;
}

std::uint64_t GeneratorSettings::count(const std::string& name, std::uint64_t least,
                                       std::uint64_t most) const {
  return setting_within(name, parse_setting(name, text(name), parse_count), least, most);
}

std::uint64_t GeneratorSettings::size(const std::string& name, std::uint64_t least,
                                      std::uint64_t most) const {
  return setting_within(name, parse_setting(name, text(name), parse_size), least, most);
}

double GeneratorSettings::number(const std::string& name, double least, double most) const {
  return setting_within(name, parse_setting(name, text(name), parse_number), least, most);
}

double GeneratorSettings::fraction(const std::string& name) const {
  return parse_setting(name, text(name), parse_fraction);
}

Time GeneratorSettings::time(const std::string& name) const {
  return parse_setting(name, text(name), parse_seconds);
}

Time GeneratorSettings::positive_time(const std::string& name) const {
  const Time value = time(name);
  if (value == Time::zero()) {
    throw InputError(fmt::format("--{}: must be positive", name));
  }
  return value;
}

BitRate GeneratorSettings::rate(const std::string& name) const {
  const std::string& written = text(name);
  const bool bare = !written.empty() && written.back() >= '0' && written.back() <= '9';
  return parse_setting(name, bare ? written + "bps" : written, parse_rate);
}

}  // namespace fedsim

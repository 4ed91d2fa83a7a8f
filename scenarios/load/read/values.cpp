#include "scenarios/load/read/values.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>

#include "common/text/printable.hpp"
#include "common/text/strings.hpp"
#include "common/text/suggest.hpp"
#include "common/units/quantities.hpp"

namespace fedsim {
namespace {

template <class Number>
Number require_within(const YamlNode& node, Number value, Number least, Number most,
                      std::string_view unit = "") {
  if (value < least || value > most) {
    node.fail(
        fmt::format("'{}' is not between {} and {}{}", printable(node.text), least, most, unit));
  }
  return value;
}

}  // namespace

const std::string& read_name(const YamlNode& node) {
  if (node.scalar().empty()) {
    node.fail("must not be empty");
  }
  return node.text;
}

bool read_flag(const YamlNode& node) {
  static constexpr std::array<std::string_view, 6> kWords{"true", "false", "yes",
                                                          "no",   "on",    "off"};
  return read_choice(node, kWords) % 2 == 0;
}

Time read_time(const YamlNode& node, Time least) {
  const Time time = node.parse(parse_time);
  if (time < least) {
    node.fail(fmt::format("'{}' is too short; it must be positive, and at least {}",
                          printable(node.text), format_time(least)));
  }
  return time;
}

double read_number(const YamlNode& node, double least, double most) {
  return require_within(node, node.parse(parse_number), least, most);
}

double read_ratio(const YamlNode& node, double least, double most) {
  return require_within(node, node.parse(parse_ratio), least, most);
}

double read_positive_fraction(const YamlNode& node) {
  const double fraction = node.parse(parse_fraction);
  if (fraction == 0) {
    node.fail("must be above zero");
  }
  return fraction;
}

std::size_t read_choice(const YamlNode& node, std::span<const std::string_view> choices) {
  const auto found = std::ranges::find(choices, lower_case(node.scalar()));
  if (found == choices.end()) {
    node.fail(fmt::format("'{}' is not one of {}{}", printable(node.text), fmt::join(choices, ", "),
                          did_you_mean(node.text, choices)));
  }
  return static_cast<std::size_t>(found - choices.begin());
}

std::uint64_t read_count_within(const YamlNode& node, std::uint64_t least, std::uint64_t most) {
  return require_within(node, node.parse(parse_count), least, most);
}

std::uint64_t read_size_within(const YamlNode& node, std::uint64_t least, std::uint64_t most) {
  return require_within(node, node.parse(parse_size), least, most, " bytes");
}

}  // namespace fedsim

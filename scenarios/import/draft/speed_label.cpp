#include "scenarios/import/draft/speed_label.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <vector>

#include "scenarios/import/syntax/topology_file.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

struct NamedSpeed {
  std::string_view name;
  double bits_per_second;
};

constexpr auto kSpeedPrefixes = std::to_array<NamedSpeed>({
    {"k", 1e3},
    {"m", 1e6},
    {"g", 1e9},
    {"t", 1e12},
    {"kilo", 1e3},
    {"mega", 1e6},
    {"giga", 1e9},
    {"ki", 0x1p10},
    {"mi", 0x1p20},
    {"gi", 0x1p30},
    {"ti", 0x1p40},
});
constexpr auto kSpeedEndings = std::to_array<std::string_view>(
    {"", "b", "bs", "bps", "bit", "bits", "bitps", "e", "be", "ig", "ige", "base"});
/// Multiplied by the number that follows.
constexpr auto kOpticalCarriers =
    std::to_array<NamedSpeed>({{"oc", 51.84e6}, {"sts", 51.84e6}, {"stm", 155.52e6}});
/// Named by one word, or by two run together.
constexpr auto kFixedCarriers = std::to_array<NamedSpeed>({
    {"t1", 1.544e6},
    {"ds1", 1.544e6},
    {"t3", 44.736e6},
    {"ds3", 44.736e6},
    {"e1", 2.048e6},
    {"e3", 34.368e6},
    {"fastethernet", 1e8},
    {"fe", 1e8},
    {"gigabit", 1e9},
    {"gige", 1e9},
    {"gbe", 1e9},
    {"ge", 1e9},
});

using LabelWords = std::span<const std::string>;

std::optional<double> named_speed(std::span<const NamedSpeed> table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &NamedSpeed::name);
  return found == table.end() ? std::nullopt : std::optional(found->bits_per_second);
}

/// Takes a number off the front. A comma is a decimal mark unless exactly three digits follow it.
std::string take_label_number(std::string_view& text) {
  const auto digits_from = [&text](std::size_t start) {
    return std::ranges::find_if_not(text.substr(start), is_ascii_digit) - text.begin() - start;
  };
  std::string number;
  for (; !text.empty(); text.remove_prefix(1)) {
    const char c = text.front();
    if (is_ascii_digit(c)) {
      number += c;
    } else if ((c != '.' && c != ',') || digits_from(1) == 0) {
      break;
    } else if (c == '.' || digits_from(1) != 3) {
      number += '.';
    }
  }
  return number;
}

/// Splits into numbers and runs of lower-case letters, and drops the rest. A times sign is `x`.
std::vector<std::string> label_words(std::string_view label) {
  const std::string lowered = lower_case(label);
  std::vector<std::string> words;
  for (std::string_view rest = lowered; !rest.empty();) {
    if (is_ascii_digit(rest.front())) {
      words.push_back(take_label_number(rest));
      continue;
    }
    const bool times = rest.starts_with('x') || rest.starts_with('*') || rest.starts_with("×");
    const std::size_t letters =
        times ? 0 : std::ranges::find_if_not(rest, is_ascii_letter) - rest.begin();
    if (times || letters > 0) {
      words.emplace_back(times ? "x" : rest.substr(0, letters));
    }
    rest.remove_prefix(std::max<std::size_t>(letters, 1));
  }
  return words;
}

std::optional<double> speed_unit(std::string_view word) {
  for (const auto& [prefix, scale] : kSpeedPrefixes) {
    if (word.starts_with(prefix) &&
        std::ranges::find(kSpeedEndings, word.substr(prefix.size())) != kSpeedEndings.end()) {
      return scale;
    }
  }
  return word == "bps" || word == "bit" ? std::optional(1.0) : std::nullopt;
}

/// The speed that the words start with.
std::optional<double> leading_speed(LabelWords words) {
  const std::string second = words.size() > 1 ? words[1] : "";
  if (const auto amount = as_number(words[0])) {
    const auto unit = speed_unit(second);
    return unit ? std::optional(*amount * *unit) : std::nullopt;
  }
  const auto carrier = named_speed(kOpticalCarriers, words[0]);
  if (const auto level = as_number(second); carrier && level) {
    return *carrier * *level;
  }
  const auto fixed = named_speed(kFixedCarriers, words[0] + second);
  return fixed ? fixed : named_speed(kFixedCarriers, words[0]);
}

}  // namespace

std::optional<BitRate> speed_in_label(std::string_view label) {
  const std::vector<std::string> words = label_words(label);
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (const auto speed = leading_speed(LabelWords(words).subspan(i))) {
      const double lines = i >= 2 && words[i - 1] == "x" ? as_number(words[i - 2]).value_or(1) : 1;
      return BitRate{lines * *speed};
    }
  }
  return std::nullopt;
}

}  // namespace fedsim

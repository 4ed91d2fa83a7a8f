#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "common/text/printable.hpp"
#include "common/text/strings.hpp"

namespace fedsim {

// Unlike <cctype>, these do not depend on the locale.
[[nodiscard]] constexpr bool is_white_space(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}
[[nodiscard]] constexpr bool is_ascii_digit(char c) {
  return c >= '0' && c <= '9';
}
[[nodiscard]] constexpr bool is_ascii_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/// Without blanks and line ends at either end.
[[nodiscard]] constexpr std::string_view trim_white_space(std::string_view text) {
  text.remove_prefix(std::ranges::find_if_not(text, is_white_space) - text.begin());
  while (!text.empty() && is_white_space(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

[[nodiscard]] inline bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return a.size() == b.size() && lower_case(a) == lower_case(b);
}

/// A word of the file, for a message.
[[nodiscard]] inline std::string cite(std::string_view word) {
  return "'" + printable(word) + "'";
}

}  // namespace fedsim

#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

namespace fedsim {

/// Text that is copied from a web page often has these for spaces.
inline constexpr std::string_view kNoBreakSpace = "\xc2\xa0";

/// Without spaces and tabs at either end.
[[nodiscard]] constexpr std::string_view trim_blanks(std::string_view text) {
  while (!text.empty() && (text.front() == ' ' || text.front() == '\t')) {
    text.remove_prefix(1);
  }
  while (!text.empty() && (text.back() == ' ' || text.back() == '\t')) {
    text.remove_suffix(1);
  }
  return text;
}

/// Changes ASCII letters only, whatever the locale.
[[nodiscard]] inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') {
      letter = static_cast<char>(letter - 'A' + 'a');
    }
  }
  return lower;
}

/// The line, counted from 1, that holds the byte at `offset`.
[[nodiscard]] inline std::size_t line_at(std::string_view text, std::size_t offset) {
  return 1 + static_cast<std::size_t>(std::ranges::count(text.substr(0, offset), '\n'));
}

}  // namespace fedsim

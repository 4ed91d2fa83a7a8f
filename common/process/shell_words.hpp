#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fedsim {

/// A command line that a shell turns back into exactly these words.
[[nodiscard]] std::string shell_command(const std::vector<std::string>& words);

/// Splits a line at blanks. Quotes and backslashes work as in a shell, a word that starts with #
/// begins a comment, and nothing is expanded. Throws InputError for an open quote.
[[nodiscard]] std::vector<std::string> split_shell_words(std::string_view line);

}  // namespace fedsim

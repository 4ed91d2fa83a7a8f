#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fedsim {

/// Three significant digits, without an exponent unless it is tiny.
[[nodiscard]] std::string number_in_words(double value);
[[nodiscard]] std::string percent_in_words(double fraction);
/// In percent, or in points for loss.
[[nodiscard]] std::string error_in_words(std::string_view metric, double error);
[[nodiscard]] std::string seconds_in_words(double seconds);
/// "1 flow" or "1,200 flows".
[[nodiscard]] std::string count_in_words(std::uint64_t count, std::string_view noun);
/// "a, b and c".
[[nodiscard]] std::string list_in_words(const std::vector<std::string>& items);

}  // namespace fedsim

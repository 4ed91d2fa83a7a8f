#include "coordinator/wording/in_words.hpp"

#include <fmt/core.h>

#include <cmath>

namespace fedsim {

std::string number_in_words(double value) {
  return std::abs(value) < 999 ? fmt::format("{:.3g}", value) : fmt::format("{:.0f}", value);
}

std::string percent_in_words(double fraction) {
  return fraction > 0 && fraction < 1e-6 ? "under 0.0001 %"
                                         : number_in_words(100 * fraction) + " %";
}

std::string error_in_words(std::string_view metric, double error) {
  return metric == "loss" ? number_in_words(100 * error) + " points" : percent_in_words(error);
}

std::string seconds_in_words(double seconds) {
  if (seconds == 0 || seconds >= 1) {
    return number_in_words(seconds) + " s";
  }
  return seconds >= 1e-3 ? number_in_words(seconds * 1e3) + " ms"
                         : number_in_words(seconds * 1e6) + " µs";
}

std::string count_in_words(std::uint64_t count, std::string_view noun) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) {
    digits.insert(end - 3, ",");
  }
  return fmt::format("{} {}{}", digits, noun, count == 1 ? "" : "s");
}

std::string list_in_words(const std::vector<std::string>& items) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    text += i == 0 ? "" : (i + 1 == items.size() ? " and " : ", ");
    text += items[i];
  }
  return text;
}

}  // namespace fedsim

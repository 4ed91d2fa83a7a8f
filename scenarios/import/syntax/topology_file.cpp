#include "scenarios/import/syntax/topology_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "scenarios/import/syntax/words.hpp"

namespace fedsim {

std::optional<double> as_number(std::string_view text) {
  if (text.starts_with('+')) {
    text.remove_prefix(1);
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc{} || end != text.end() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

std::optional<std::uint32_t> as_whole_number(std::string_view text) {
  const double value = as_number(text).value_or(-1);
  if (value < 0 || value > std::numeric_limits<std::uint32_t>::max() ||
      value != std::floor(value)) {
    return std::nullopt;
  }
  return static_cast<std::uint32_t>(value);
}

void TopologyFile::fail(std::size_t line, const std::string& cause) const {
  throw InputError(path.string(), line, cause);
}

std::size_t TopologyFile::last_line() const {
  return line_at(text, text.find_last_not_of(" \t\n"));
}

double TopologyFile::number(std::string_view word, std::size_t line, std::string_view what) const {
  const std::optional<double> value = as_number(word);
  if (!value) {
    fail(line, fmt::format("{} must be a number, not {}", what, cite(word)));
  }
  return *value;
}

std::uint32_t TopologyFile::whole_number(std::string_view word, std::size_t line,
                                         std::string_view what) const {
  const std::optional<std::uint32_t> value = as_whole_number(word);
  if (!value) {
    fail(line,
         fmt::format("{} must be a whole number from 0 to 4294967295, not {}", what, cite(word)));
  }
  return *value;
}

}  // namespace fedsim

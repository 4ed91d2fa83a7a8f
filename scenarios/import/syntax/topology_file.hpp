#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "common/errors/errors.hpp"

namespace fedsim {

/// How deep lists, graphs and references may nest in a topology file.
inline constexpr std::size_t kMaxTopologyNesting = 64;

/// The number that is the whole of the text, if it is one and is finite.
[[nodiscard]] std::optional<double> as_number(std::string_view text);
/// The whole number from 0 to 2^32 - 1 that is the whole of the text, if it is one.
[[nodiscard]] std::optional<std::uint32_t> as_whole_number(std::string_view text);

/// The decoded text of a file being imported, and the errors that name it.
struct TopologyFile {
  std::filesystem::path path;
  std::string_view text;

  /// Throws InputError.
  [[noreturn]] void fail(std::size_t line, const std::string& cause) const;
  /// The last line that is not blank: where a cut-off file ends.
  [[nodiscard]] std::size_t last_line() const;

  // These fail unless the word is such a number. `what` names it in the message.
  [[nodiscard]] double number(std::string_view word, std::size_t line, std::string_view what) const;
  [[nodiscard]] std::uint32_t whole_number(std::string_view word, std::size_t line,
                                           std::string_view what) const;

  /// Runs one of the parsers of quantities, and adds the place to its error.
  template <class Value>
  [[nodiscard]] Value parse(Value (*parser)(std::string_view), std::string_view word,
                            std::size_t line, std::string_view what) const {
    try {
      return parser(word);
    } catch (const InputError& error) {
      fail(line, std::string(what) + ": " + error.what());
    }
  }
};

}  // namespace fedsim

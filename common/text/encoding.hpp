#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace fedsim {

/// The bytes of the UTF-8 character that `text` starts with, or 0 if it starts with none.
[[nodiscard]] std::size_t utf8_length(std::string_view text);

/// The bytes before the first one that is zero or not UTF-8.
[[nodiscard]] std::size_t valid_text_length(std::string_view text);

/// Appends a Unicode code point.
void append_utf8(std::string& text, char32_t code);

/// Turns UTF-8, UTF-16, UTF-32 or XML that declares ISO-8859-1 into valid UTF-8 with LF line ends
/// and no byte order mark. Throws InputError, naming `file`.
[[nodiscard]] std::string decode_text(std::string bytes, const std::string& file);

}  // namespace fedsim

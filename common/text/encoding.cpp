#include "common/text/encoding.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <iterator>
#include <optional>

#include "common/errors/errors.hpp"
#include "common/text/strings.hpp"

namespace fedsim {
namespace {

namespace utf = boost::locale::utf;
using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

struct WideEncoding {
  std::string_view mark;
  /// Which of the first four bytes are zero in text that starts with ASCII and has no mark.
  std::string_view zeros;
  std::size_t unit_bytes;
  bool big_endian;
};

// UTF-32 comes first, since its little-endian mark starts like that of UTF-16.
constexpr std::array<WideEncoding, 4> kWideEncodings{{{"\xff\xfe\0\0"sv, "x000", 4, false},
                                                      {"\0\0\xfe\xff"sv, "000x", 4, true},
                                                      {"\xff\xfe", "x0x0", 2, false},
                                                      {"\xfe\xff", "0x0x", 2, true}}};

std::optional<WideEncoding> wide_encoding_of(std::string_view bytes) {
  std::string zeros;
  for (const char byte : bytes.substr(0, 4)) {
    zeros += byte == '\0' ? '0' : 'x';
  }
  for (const WideEncoding& encoding : kWideEncodings) {
    if (bytes.starts_with(encoding.mark) || zeros == encoding.zeros) {
      return encoding;
    }
  }
  return std::nullopt;
}

bool is_code_point(utf::code_point code) {
  return code != utf::illegal && code != utf::incomplete;
}

template <class Unit>
std::string from_wide(std::string_view bytes, bool big_endian, const std::string& file) {
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t at = 0; at < units.size() * sizeof(Unit); ++at) {
    const std::size_t place = at % sizeof(Unit);
    const std::size_t shift = 8 * (big_endian ? sizeof(Unit) - 1 - place : place);
    const char32_t byte = static_cast<unsigned char>(bytes[at]);
    units[at / sizeof(Unit)] |= static_cast<Unit>(byte << shift);
  }
  std::string text;
  text.reserve(units.size());
  auto next = units.cbegin();
  bool valid = true;
  while (valid && next != units.cend()) {
    const utf::code_point code = utf::utf_traits<Unit>::decode(next, units.cend());
    valid = is_code_point(code);
    append_utf8(text, valid ? code : U'?');
  }
  if (!valid || bytes.size() % sizeof(Unit) != 0) {
    throw InputError(
        file, line_at(text, text.size()),
        fmt::format("looks like UTF-{} text, but is damaged or cut off here", 8 * sizeof(Unit)));
  }
  return text;
}

bool declares_latin1(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) {
    return false;
  }
  const std::string declaration = lower_case(bytes.substr(0, bytes.find('>')));
  return declaration.find("iso-8859-1\"") != std::string::npos ||
         declaration.find("iso-8859-1'") != std::string::npos ||
         declaration.find("latin1") != std::string::npos;
}

std::string from_latin1(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  for (const char byte : bytes) {
    append_utf8(text, static_cast<unsigned char>(byte));
  }
  return text;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) {
    return;
  }
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] != '\r') {
      text[kept++] = text[at];
    } else if (text[at + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

void require_utf8_text(std::string_view text, const std::string& file) {
  const std::size_t at = valid_text_length(text);
  if (at == text.size()) {
    return;
  }
  throw InputError(file, line_at(text, at),
                   text[at] == '\0'
                       ? "holds a zero byte, so it is not a text file"
                       : fmt::format("byte 0x{:02x} is not UTF-8, and the file does not name its "
                                     "encoding (Latin-1? Windows-1252?); save it as UTF-8",
                                     static_cast<unsigned char>(text[at])));
}

}  // namespace

std::size_t utf8_length(std::string_view text) {
  const char* next = text.data();
  const bool valid = is_code_point(utf::utf_traits<char>::decode(next, text.data() + text.size()));
  return valid ? static_cast<std::size_t>(next - text.data()) : 0;
}

std::size_t valid_text_length(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size() && text[at] != '\0') {
    if (static_cast<unsigned char>(text[at]) < 0x80) {
      ++at;
    } else if (const std::size_t length = utf8_length(text.substr(at))) {
      at += length;
    } else {
      break;
    }
  }
  return at;
}

void append_utf8(std::string& text, char32_t code) {
  utf::utf_traits<char>::encode(code, std::back_inserter(text));
}

std::string decode_text(std::string bytes, const std::string& file) {
  if (const auto wide = wide_encoding_of(bytes)) {
    bytes = wide->unit_bytes == 2 ? from_wide<char16_t>(bytes, wide->big_endian, file)
                                  : from_wide<char32_t>(bytes, wide->big_endian, file);
  } else if (declares_latin1(bytes)) {
    bytes = from_latin1(bytes);
  }
  if (bytes.starts_with(kUtf8Mark)) {
    bytes.erase(0, kUtf8Mark.size());
  }
  unify_line_ends(bytes);
  require_utf8_text(bytes, file);
  return bytes;
}

}  // namespace fedsim

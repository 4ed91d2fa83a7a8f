#include "common/text/printable.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "common/text/encoding.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMaxPrintableBytes = 80;

/// Control characters, line separators, and those that change the direction of writing.
bool steers_terminal(std::string_view character) {
  return character < " " || (character >= "\x7f" && character <= "\xc2\x9f") ||
         (character >= "\xe2\x80\xa8" && character < "\xe2\x80\xaf") ||
         (character > "\xe2\x81\xa5" && character < "\xe2\x81\xaa");
}

}  // namespace

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty() && shown.size() < kMaxPrintableBytes) {
    const std::size_t length = utf8_length(text);
    const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
    if (length > 0 && !steers_terminal(character)) {
      shown += character;
    } else {
      for (const char byte : character) {
        shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
      }
    }
    text.remove_prefix(character.size());
  }
  return text.empty() ? shown : shown + "...";
}

}  // namespace fedsim

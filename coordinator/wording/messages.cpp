#include "coordinator/wording/messages.hpp"

#include <algorithm>
#include <iostream>

#include "common/text/encoding.hpp"
#include "common/text/printable.hpp"

namespace fedsim {
namespace {

void print_message(std::string line, std::string_view text) {
  // Character by character, since printable would cut a long message short.
  while (!text.empty()) {
    const std::size_t length = std::max<std::size_t>(utf8_length(text), 1);
    line += printable(text.substr(0, length));
    text.remove_prefix(length);
  }
  std::cerr << line + '\n';
}

}  // namespace

void Messages::say(std::string_view text) const {
  if (!quiet_) {
    print_message("", text);
  }
}

void Messages::note(std::string_view text) const {
  say("note: " + std::string(text));
}

void Messages::warn(std::string_view text) {
  print_message("warning: ", text);
}

void Messages::error(std::string_view text) {
  print_message("fedsim: ", text);
}

}  // namespace fedsim

#include "scenarios/load/yaml/yaml_output.hpp"

#include <fmt/format.h>

#include <ostream>
#include <utility>

#include "common/units/quantities.hpp"
#include "scenarios/load/yaml/one_line_entries.hpp"

namespace fedsim {

std::string yaml_scalar(std::string_view text) {
  if (is_plain_scalar(text)) {
    return std::string(text);
  }
  std::string quoted = "\"";
  for (const char character : text) {
    const auto byte = static_cast<unsigned char>(character);
    if (byte < ' ' || byte == 0x7f || character == '"' || character == '\\') {
      quoted += fmt::format("\\x{:02x}", byte);
    } else {
      quoted += character;
    }
  }
  return quoted + '"';
}

YamlOutput& YamlOutput::operator<<(std::string_view yaml) {
  constexpr std::size_t kPieceBytes = 1 << 16;
  waiting_ += yaml;
  if (waiting_.size() >= kPieceBytes) {
    flush();
  }
  return *this;
}

YamlOutput& YamlOutput::operator<<(AnyText any) {
  return is_plain_scalar(any.text) ? *this << any.text : *this << yaml_scalar(any.text);
}

YamlOutput& YamlOutput::operator<<(std::uint64_t count) {
  const fmt::format_int digits(count);
  return *this << std::string_view(digits.data(), digits.size());
}

YamlOutput& YamlOutput::operator<<(double number) {
  // fmt::format_to would compile all of fmt into this library.
  return *this << fmt::format("{}", number);
}

YamlOutput& YamlOutput::operator<<(Time time) {
  return *this << format_time(time);
}

YamlOutput& YamlOutput::operator<<(BitRate rate) {
  if (last_rate_text_.empty() || rate != last_rate_) {
    last_rate_ = rate;
    last_rate_text_ = format_rate(rate);
  }
  return *this << last_rate_text_;
}

void YamlOutput::flush() {
  stream_ << waiting_;
  waiting_.clear();
}

YamlOutput& YamlMember::below() const {
  return map_.out << (std::exchange(map_.is_empty, false) ? "" : map_.separator) << key_ << ":";
}

}  // namespace fedsim

#include "scenarios/load/yaml/yaml_line.hpp"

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

}  // namespace fedsim

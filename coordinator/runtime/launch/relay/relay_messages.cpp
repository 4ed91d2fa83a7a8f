#include "coordinator/runtime/launch/relay/relay_messages.hpp"

#include <fmt/core.h>

#include "common/wire/wire.hpp"

namespace fedsim {

std::string relay_version() {
  return fmt::format("fedsim " FEDSIM_VERSION " (protocol {})", kProtocolVersion);
}

std::string encode_relay_message(const RelayMessage& message) {
  return to_wire(message);
}

RelayMessage decode_relay_message(std::string_view bytes) {
  return from_wire<RelayMessage>(bytes);
}

}  // namespace fedsim

#pragma once

#include <limits>
#include <string>
#include <string_view>

#include "bgp/messages/bgp_message.hpp"
#include "common/errors/errors.hpp"
#include "common/net/network_bytes.hpp"

namespace fedsim {

// The formats of RFC 4271, with AS numbers of four bytes.

/// The attributes, after their total length.
[[nodiscard]] NetworkBytes encode_path_attributes(const PathAttributes& route);
/// A whole message, with its header.
[[nodiscard]] NetworkBytes encode_update_message(const UpdateMessage& update);

/// A length or a count, for a field of two bytes.
[[nodiscard]] inline std::uint16_t two_byte_count(std::size_t count, std::string_view what) {
  if (count > std::numeric_limits<std::uint16_t>::max()) {
    throw RunError("an MRT record cannot hold " + std::to_string(count) + " " + std::string(what));
  }
  return static_cast<std::uint16_t>(count);
}

}  // namespace fedsim

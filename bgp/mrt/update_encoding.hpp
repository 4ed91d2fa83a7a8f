#pragma once

#include "bgp/messages/bgp_message.hpp"
#include "bgp/mrt/network_bytes.hpp"

namespace fedsim {

// The formats of RFC 4271, with AS numbers of four bytes.

/// The attributes, after their total length.
[[nodiscard]] NetworkBytes encode_path_attributes(const PathAttributes& route);
/// A whole message, with its header.
[[nodiscard]] NetworkBytes encode_update_message(const UpdateMessage& update);

}  // namespace fedsim

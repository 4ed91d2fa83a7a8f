#pragma once

#include "domain_sim/addons/live/stack/live_stream.hpp"

namespace fedsim {

// `stream` is null for a socket without a connection. An option that the model has no use for is
// only remembered.

[[nodiscard]] Answer set_socket_option(VirtualSocket& socket, LiveStream* stream, const Call& call);
[[nodiscard]] Answer get_socket_option(const VirtualSocket& socket, const LiveStream* stream,
                                       const Call& call);

}  // namespace fedsim

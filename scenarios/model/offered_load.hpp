#pragma once

#include "scenarios/model/flow_spec.hpp"

namespace fedsim {

// The mean load of a flow between its start and its stop, if the network holds nothing back.
// It is the load in the direction of the data: for a web flow, from `to` back to `from`.
// A `tcp` flow has no rate of its own, and offers infinity.

[[nodiscard]] double offered_packets_per_second(const Traffic& traffic);
/// With transport headers, and without a link's framing.
[[nodiscard]] double offered_bits_per_second(const Traffic& traffic);

/// The size of a full data packet, with its transport header.
[[nodiscard]] double data_packet_bytes(const Traffic& traffic);

}  // namespace fedsim
